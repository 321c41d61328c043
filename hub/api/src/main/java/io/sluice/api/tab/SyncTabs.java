package io.sluice.api.tab;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code tab_sync}.
 *
 * @param holder a name that is new for each run of a server
 * @param sequence higher than in its last call
 */
@ApiMethod(
    name = "tab_sync",
    summary = "Takes and keeps holds on tabs, and stores their charges.",
    scopes = Scope.INVOICE,
    harmlessTwice = true)
public record SyncTabs(
    PaymentId holder,
    @Range(min = 1) long sequence,
    Address assetId,
    @Range(min = 1) @Nullable Long chainId,
    @AtMost(SyncTabs.MAX_REPORTS) List<TabReport> reports)
    implements Request<SyncedTabs> {
  public static final int MAX_REPORTS = 1_000;

  public SyncTabs(PaymentId holder, long sequence, Address assetId, List<TabReport> reports) {
    this(holder, sequence, assetId, null, reports);
  }

  public SyncTabs withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
