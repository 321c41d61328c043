package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.Bytes32;

@ApiMethod(
    name = "stream_get",
    summary = "Shows a stream.",
    scopes = {Scope.READ, Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record GetStream(Bytes32 streamId) implements Request<StreamInfo> {}
