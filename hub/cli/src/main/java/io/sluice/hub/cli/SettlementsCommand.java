package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Json;
import io.sluice.persistence.history.Settlement;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "settlements",
    description = "List withdrawals and closed channels' payouts, with their transactions.")
final class SettlementsCommand extends DataCommand {
  /** Follows a recipient that was not paid. */
  static final String CREDITED = " (refused: a credit)";

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "payout, withdrawal, close, dispute or sweep.")
  private Settlement.@Nullable Type type;

  @Option(
      names = "--hub",
      paramLabel = "ADDRESS",
      description = "Only from channels with this node: any unique start of its address.")
  private @Nullable String hub;

  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Override
  public void run() {
    boolean csv = history.wantsCsv(this);
    NodeClient node = new NodeClient(home());
    Assets assets = node.assets();
    ObjectNode filter =
        history
            .filter(node, null)
            .put("type", type == null ? null : Json.word(type))
            .put("hub", hub == null ? null : counterparty(node, hub));
    List<JsonNode> rows = node.list("settlement_list", filter, "settlementId").toList();
    if (csv) {
      print(
          "time,type,hub,channel,amount,fee,symbol,chain_id,asset_id,recipient,transaction,credited");
      rows.forEach(row -> print(csv(row, assets.unitOf(row.path("chainId"), row.path("assetId")))));
      return;
    }
    report(
        rows,
        () -> {
          Table table = new Table("TIME", "TYPE", "HUB", "AMOUNT", "FEE", "TO", "TRANSACTION");
          rows.forEach(
              row ->
                  table.row(
                      Instant.parse(row.path("confirmedAt").asText())
                          .truncatedTo(ChronoUnit.SECONDS)
                          .toString(),
                      row.path("type").asText(),
                      row.path("hub").asText(),
                      assets.format(row, "amount"),
                      assets.format(row, "fee"),
                      row.path("recipient").asText() + (row.has("credited") ? CREDITED : ""),
                      row.path("transactionUrl").asText(row.path("transactionHash").asText())));
          (rows.isEmpty() ? List.of("No settlements.") : table.lines()).forEach(this::print);
        });
  }

  private static String counterparty(NodeClient node, String start) {
    String prefix = "0x" + start.strip().toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
    List<String> found =
        node.findChannels(RpcClient.params().put("prefix", prefix))
            .map(channel -> channel.path("counterparty").asText())
            .filter(address -> address.toLowerCase(Locale.ROOT).startsWith(prefix))
            .distinct()
            .limit(2)
            .toList();
    if (found.size() != 1) {
      throw new CommandFailure(
          (found.isEmpty()
                  ? "no counterparty's address starts with "
                  : "several counterparties' addresses start with ")
              + start);
    }
    return found.get(0);
  }

  private static String csv(JsonNode row, Denomination unit) {
    return Csv.line(
        row.path("confirmedAt").asText(),
        row.path("type").asText(),
        row.path("hub").asText(),
        row.path("channelAddress").asText(),
        unit.number(new BigInteger(row.path("amount").asText())),
        unit.number(new BigInteger(row.path("fee").asText())),
        unit.symbol(),
        row.path("chainId").asText(),
        row.path("assetId").asText(),
        row.path("recipient").asText(),
        row.path("transactionHash").asText(),
        Boolean.toString(row.has("credited")));
  }
}
