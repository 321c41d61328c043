package io.sluice.api.earning;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "earnings_getTotals",
    summary = "Shows lifetime and unsettled earnings, by hub and asset.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetEarningTotals(
    @Nullable Address after, @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<List<HubEarnings>> {
  public GetEarningTotals() {
    this(null, null);
  }

  public GetEarningTotals withAfter(@Nullable Address after) {
    return Records.with(this, "after", after);
  }

  public GetEarningTotals withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
