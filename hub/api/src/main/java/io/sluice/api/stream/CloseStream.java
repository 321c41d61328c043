package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "stream_close",
    summary = "Ends a stream, and waits for its last bill to be paid.",
    scopes = {Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record CloseStream(Bytes32 streamId, @Nullable Duration waitSeconds)
    implements Request<StreamInfo> {
  public CloseStream(Bytes32 streamId) {
    this(streamId, null);
  }

  public CloseStream withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
