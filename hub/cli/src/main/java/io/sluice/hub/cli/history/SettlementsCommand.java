package io.sluice.hub.cli.history;

import io.sluice.api.Request;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.earning.ListSettlements;
import io.sluice.api.earning.SettlementInfo;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "settlements",
    description = "List withdrawals and closed channels' payouts, with their transactions.")
public final class SettlementsCommand extends DataCommand {

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "payout, withdrawal, close, dispute or sweep.")
  private SettlementInfo.@Nullable Type type;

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
    HistoryOptions.Filter filter = history.filter(node, null);
    ListSettlements first =
        new ListSettlements()
            .withType(type)
            .withHub(hub == null ? null : counterparty(node, hub))
            .withFrom(filter.from())
            .withUntil(filter.until())
            .withChainId(filter.chainId())
            .withAssetId(filter.assetId())
            .withLimit(Request.MAX_PAGE);
    List<SettlementInfo> rows =
        node.list(first, last -> first.withAfter(last.settlementId())).toList();
    if (csv) {
      print(
          "time,type,hub,channel,amount,fee,symbol,chain_id,asset_id,recipient,transaction,credited");
      rows.forEach(row -> print(csv(row, node.assets().unitOf(row.chainId(), row.assetId()))));
      return;
    }
    report(rows, () -> show(rows, node.assets()));
  }

  private void show(List<SettlementInfo> rows, Assets assets) {
    if (rows.isEmpty()) {
      print("No settlements.");
      return;
    }
    Table table = new Table("TIME", "TYPE", "HUB", "AMOUNT", "FEE", "TO", "TRANSACTION");
    for (SettlementInfo row : rows) {
      table.row(
          row.confirmedAt().truncatedTo(ChronoUnit.SECONDS).toString(),
          ApiText.of(row.type()),
          row.hub().toString(),
          assets.format(row.chainId(), row.assetId(), row.amount()),
          assets.format(row.chainId(), row.assetId(), row.fee()),
          row.recipient() + (isCredited(row) ? ChannelView.CREDITED : ""),
          Objects.requireNonNullElse(row.transactionUrl(), row.transactionHash().toString()));
    }
    print(table);
  }

  private static Address counterparty(NodeClient node, String start) {
    String prefix = "0x" + start.strip().toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
    List<Address> found =
        node.findChannels(new ListChannels().withPrefix(prefix))
            .map(ChannelSummary::counterparty)
            .filter(address -> address.toString().toLowerCase(Locale.ROOT).startsWith(prefix))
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

  private static String csv(SettlementInfo row, Denomination unit) {
    return Csv.line(
        row.confirmedAt().toString(),
        ApiText.of(row.type()),
        row.hub().toString(),
        row.channelAddress().toString(),
        unit.number(row.amount().units()),
        unit.number(row.fee().units()),
        unit.symbol(),
        Long.toString(row.chainId()),
        row.assetId().toString(),
        row.recipient().toString(),
        row.transactionHash().toString(),
        Boolean.toString(isCredited(row)));
  }

  private static boolean isCredited(SettlementInfo row) {
    return Boolean.TRUE.equals(row.credited());
  }
}
