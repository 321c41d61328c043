package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.Earnings;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "earnings",
    description = {
      "Show lifetime and unsettled earnings, by hub and asset.",
      "On a hub: its fees, by the channel that paid them."
    })
final class EarningsCommand extends DataCommand {
  private static final int SHORT_ID_CHARACTERS = 12;

  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "Only this channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--period",
      paramLabel = "PERIOD",
      description = "hour, day, week, month or all. Default: all.")
  private Earnings.Period period = Earnings.Period.ALL;

  @Option(names = "--totals", description = "On a hub too, show lifetime and unsettled earnings.")
  private boolean totals;

  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Override
  public void run() {
    boolean csv = history.wantsCsv(this);
    NodeClient node = new NodeClient(home());
    ObjectNode filter = history.filter(node, name);
    if (totals || !node.info().path("role").asText().equals("hub")) {
      showTotals(node, filter, csv);
      return;
    }
    JsonNode rows = node.call("earnings_get", filter.put("period", Json.word(period)));
    if (csv) {
      Assets assets = node.assets();
      print(
          "start,channel,payer,forwards,received,fee,symbol,chain_id,asset_id,forwarded,forwarded_symbol");
      rows.forEach(row -> print(csv(row, assets)));
      return;
    }
    report(rows, () -> show(rows, node.assets()));
  }

  private void showTotals(NodeClient node, JsonNode filter, boolean csv) {
    if (name != null
        || period != Earnings.Period.ALL
        || filter.hasNonNull("from")
        || filter.hasNonNull("until")) {
      throw wrongUsage(
          "totals are of all time and all channels: for a part, see `sluice payments`");
    }
    EarningTotals all = EarningTotals.of(node, filter);
    report(all.rows(), () -> (csv ? all.csv() : all.lines()).forEach(this::print));
  }

  private void show(JsonNode rows, Assets assets) {
    if (rows.isEmpty()) {
      print("No forward was paid for.");
      return;
    }
    Table table = new Table("FROM", "CHANNEL", "PAYER", "FORWARDS", "RECEIVED", "FORWARDED", "FEE");
    for (JsonNode row : rows) {
      long chainId = row.path("chainId").asLong();
      String assetId = row.path("assetId").asText();
      table.row(
          row.path("start").asText("the start"),
          row.path("channelAddress").asText().substring(0, SHORT_ID_CHARACTERS),
          row.path("counterparty").asText(),
          row.path("forwards").asText(),
          assets.format(chainId, assetId, row.path("received")),
          assets.format(
              row.path("forwardedChainId").asLong(chainId),
              row.path("forwardedAssetId").asText(assetId),
              row.path("forwarded")),
          row.has("fee") ? assets.format(chainId, assetId, row.path("fee")) : "exchanged");
    }
    print(table);
  }

  private static String csv(JsonNode row, Assets assets) {
    Denomination unit = assets.unitOf(row.path("chainId"), row.path("assetId"));
    Denomination out =
        row.has("fee")
            ? unit
            : assets.unitOf(row.path("forwardedChainId"), row.path("forwardedAssetId"));
    BiFunction<Denomination, String, String> number =
        (in, field) -> row.has(field) ? in.number(new BigInteger(row.path(field).asText())) : "";
    return Csv.line(
        row.path("start").asText(),
        row.path("channelAddress").asText(),
        row.path("counterparty").asText(),
        row.path("forwards").asText(),
        number.apply(unit, "received"),
        number.apply(unit, "fee"),
        unit.symbol(),
        row.path("chainId").asText(),
        row.path("assetId").asText(),
        number.apply(out, "forwarded"),
        out.symbol());
  }
}
