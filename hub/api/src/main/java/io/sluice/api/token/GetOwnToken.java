package io.sluice.api.token;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;

/** Calls {@code token_getOwn}. */
@ApiMethod(
    name = "token_getOwn",
    summary = "Shows what the caller's own token may do.",
    scopes = {Scope.READ, Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record GetOwnToken() implements Request<OwnToken> {}
