package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

@ApiMethod(
    name = "stream_quote",
    summary = "Shows an offer's terms.",
    scopes = {Scope.READ, Scope.PAY},
    harmlessTwice = true)
public record QuoteStream(String offer) implements Request<StreamOfferInfo> {}
