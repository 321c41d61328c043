package io.sluice.hub.cli.history;

import io.sluice.api.Request;
import io.sluice.api.earning.GetEarningTotals;
import io.sluice.api.earning.HubEarnings;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Denomination;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Lifetime and unsettled earnings, by hub and asset. */
record EarningTotals(List<HubEarnings> rows, Assets assets) {
  /** Only the filter's chain and asset apply. */
  static EarningTotals of(NodeClient node, HistoryOptions.Filter filter) {
    GetEarningTotals first = new GetEarningTotals().withLimit(Request.MAX_PAGE);
    return new EarningTotals(
        node.list(first, last -> first.withAfter(last.hub()))
            .filter(row -> filter.chainId() == null || filter.chainId() == row.chainId())
            .filter(row -> filter.assetId() == null || filter.assetId().equals(row.assetId()))
            .toList(),
        node.assets());
  }

  List<String> lines() {
    Table table = new Table("THROUGH", "LIFETIME", "UNSETTLED");
    for (HubEarnings row : rows) {
      table.row(
          row.hub().toString(),
          assets.format(row.chainId(), row.assetId(), row.lifetime()),
          assets.format(row.chainId(), row.assetId(), row.unsettled()));
    }
    return rows.isEmpty()
        ? List.of("Nothing was earned.")
        : Stream.concat(
                table.lines().stream(),
                rows.stream().map(HubEarnings::payoutWaits).filter(Objects::nonNull).distinct())
            .toList();
  }

  List<String> csv() {
    return Stream.concat(
            Stream.of("hub,lifetime,unsettled,symbol,chain_id,asset_id"),
            rows.stream().map(this::csvLine))
        .toList();
  }

  private String csvLine(HubEarnings row) {
    Denomination unit = assets.unitOf(row.chainId(), row.assetId());
    return Csv.line(
        row.hub().toString(),
        unit.number(row.lifetime()),
        unit.number(row.unsettled()),
        unit.symbol(),
        Long.toString(row.chainId()),
        row.assetId().toString());
  }
}
