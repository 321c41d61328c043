package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.rpc.RpcClient;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "earnings", description = "Show the hub's fees, by the channel that paid them.")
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

  @Option(names = "--from", paramLabel = "DATE", description = "From this date or time, in UTC.")
  private @Nullable String from;

  @Option(names = "--until", paramLabel = "DATE", description = "Before this date or time.")
  private @Nullable String until;

  @Option(names = "--asset", paramLabel = "SYMBOL", description = "Only fees in this asset.")
  private @Nullable String symbol;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    ObjectNode params =
        RpcClient.params()
            .put("period", period.name().toLowerCase(Locale.ROOT))
            .put("from", from)
            .put("until", until)
            .put("chainId", chain.id);
    if (name != null) {
      params.put("channelAddress", ChannelView.named(Optional.of(name), node).id());
    }
    if (symbol != null) {
      Assets.Known asset = node.assets().named(symbol, chain.id);
      params.put("chainId", asset.chainId()).put("assetId", asset.assetId());
    }
    JsonNode rows = node.call("earnings_get", params);
    report(rows, () -> show(rows, node.assets()));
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
}
