package io.sluice.api.tab;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "tab_list",
    summary = "Lists buyers' tabs, newest first.",
    scopes = {Scope.READ, Scope.INVOICE},
    harmlessTwice = true)
public record ListTabs(
    TabInfo.@Nullable Status status,
    @Nullable Bytes32 after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<TabInfo>> {
  public ListTabs() {
    this(null, null, null);
  }

  public ListTabs withStatus(TabInfo.@Nullable Status status) {
    return Records.with(this, "status", status);
  }

  public ListTabs withAfter(@Nullable Bytes32 after) {
    return Records.with(this, "after", after);
  }

  public ListTabs withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
