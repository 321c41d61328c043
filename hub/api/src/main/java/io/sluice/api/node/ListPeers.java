package io.sluice.api.node;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "peer_list",
    summary = "Lists the nodes that this one knows.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListPeers(@Range(min = 1) @Nullable Long limit) implements Request<List<PeerInfo>> {
  public ListPeers() {
    this(null);
  }

  public ListPeers withLimit(@Nullable Long limit) {
    return Records.with(this, "limit", limit);
  }
}
