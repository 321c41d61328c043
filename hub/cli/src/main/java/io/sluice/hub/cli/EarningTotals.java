package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Lifetime and unsettled earnings, by hub and asset. */
record EarningTotals(List<JsonNode> rows, Assets assets) {
  /** The filter may name a chain and an asset. */
  static EarningTotals of(NodeClient node, JsonNode filter) {
    List<JsonNode> all = new ArrayList<>();
    JsonNode page;
    do {
      page =
          node.call(
              "earnings_getTotals",
              RpcClient.params()
                  .put("limit", NodeClient.PAGE_SIZE)
                  .put(
                      "after",
                      all.isEmpty() ? null : all.get(all.size() - 1).path("hub").asText()));
      page.forEach(all::add);
    } while (page.size() >= NodeClient.PAGE_SIZE);
    return new EarningTotals(
        all.stream()
            .filter(
                row ->
                    Stream.of("chainId", "assetId")
                        .filter(filter::hasNonNull)
                        .allMatch(
                            name -> row.path(name).asText().equals(filter.path(name).asText())))
            .toList(),
        node.assets());
  }

  List<String> lines() {
    Table table = new Table("THROUGH", "LIFETIME", "UNSETTLED");
    rows.forEach(
        row ->
            table.row(
                row.path("hub").asText(),
                assets.format(row, "lifetime"),
                assets.format(row, "unsettled")));
    return rows.isEmpty() ? List.of("Nothing was earned.") : table.lines();
  }

  List<String> csv() {
    return Stream.concat(
            Stream.of("hub,lifetime,unsettled,symbol,chain_id,asset_id"),
            rows.stream()
                .map(
                    row -> {
                      Denomination unit = assets.unitOf(row.path("chainId"), row.path("assetId"));
                      return Csv.line(
                          row.path("hub").asText(),
                          unit.number(new BigInteger(row.path("lifetime").asText())),
                          unit.number(new BigInteger(row.path("unsettled").asText())),
                          unit.symbol(),
                          row.path("chainId").asText(),
                          row.path("assetId").asText());
                    }))
        .toList();
  }
}
