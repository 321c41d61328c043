package io.sluice.api.stream;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "stream_list",
    summary = "Lists streams, newest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListStreams(
    StreamInfo.@Nullable Status status,
    StreamInfo.@Nullable Role role,
    @Nullable Bytes32 after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<StreamInfo>> {
  public ListStreams() {
    this(null, null, null, null);
  }

  public ListStreams withStatus(StreamInfo.@Nullable Status status) {
    return Records.with(this, "status", status);
  }

  public ListStreams withRole(StreamInfo.@Nullable Role role) {
    return Records.with(this, "role", role);
  }

  public ListStreams withAfter(@Nullable Bytes32 after) {
    return Records.with(this, "after", after);
  }

  public ListStreams withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
