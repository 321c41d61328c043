package io.sluice.api.watchtower;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calls {@code watchtower_listActions}. */
@ApiMethod(
    name = "watchtower_listActions",
    summary = "Lists the transactions that this node has sent for its clients, newest first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListTowerActions(@Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<TowerAction>> {
  public ListTowerActions() {
    this(null);
  }

  public ListTowerActions withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
