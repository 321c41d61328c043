package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "stream_report",
    summary = "Gives the total of bytes that this side has counted.",
    scopes = {Scope.INVOICE, Scope.PAY},
    harmlessTwice = true)
public record ReportBytes(
    Bytes32 streamId, @Range(max = Usage.MAX) long bytes, @Nullable Duration waitSeconds)
    implements Request<StreamInfo> {
  public ReportBytes(Bytes32 streamId, long bytes) {
    this(streamId, bytes, null);
  }

  public ReportBytes withWaitSeconds(@Nullable Duration waitSeconds) {
    return Records.with(this, "waitSeconds", waitSeconds);
  }
}
