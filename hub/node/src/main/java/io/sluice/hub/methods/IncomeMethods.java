package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.earning.GetEarningTotals;
import io.sluice.api.earning.HubEarnings;
import io.sluice.api.earning.ListSettlements;
import io.sluice.api.earning.SettlementInfo;
import io.sluice.hub.payout.Income;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.view.Enums;
import io.sluice.persistence.history.Settlement;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.node.SettingTable;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Earnings, and how they reached the chain. */
public record IncomeMethods(Income income, Settings settings, Payouts payouts) implements Methods {
  public CompletableFuture<List<HubEarnings>> totals(GetEarningTotals request) {
    return income
        .totals(request.after(), Parameters.limit(request.limit()))
        .thenApply(totals -> totals.stream().map(this::show).toList());
  }

  public CompletableFuture<List<SettlementInfo>> list(ListSettlements request) {
    SettlementTable.Filter filter =
        new SettlementTable.Filter(
            Enums.sameNameOrNull(Settlement.Type.class, request.type()),
            request.hub(),
            request.channelAddress(),
            request.chainId(),
            request.assetId(),
            request.from(),
            request.until());
    return income
        .settlements(
            filter,
            requireNonNullElse(request.after(), Long.MAX_VALUE),
            Parameters.limit(request.limit()))
        .thenApply(rows -> rows.stream().map(this::show).toList());
  }

  private HubEarnings show(Income.Total total) {
    return new HubEarnings(
        total.hub(),
        total.chainId(),
        total.token(),
        total.lifetime(),
        total.unsettled(),
        payouts.whyWaiting(total.hub(), total.chainId(), total.token()).orElse(null));
  }

  private SettlementInfo show(Income.Listed listed) {
    Settlement one = listed.row().settlement();
    String explorer =
        settings.get(Setting.EXPLORER_URL, new SettingTable.Scope(one.chainId(), null, null));
    return new SettlementInfo(
        one.counterparty(),
        one.chainId(),
        one.token(),
        listed.row().position(),
        Enums.sameName(SettlementInfo.Type.class, one.type()),
        one.confirmedAt(),
        one.channel(),
        one.amount(),
        one.fee(),
        one.recipient(),
        one.transaction(),
        listed.credited() ? true : null,
        explorer.isEmpty() ? null : explorer + "/tx/" + one.transaction());
  }
}
