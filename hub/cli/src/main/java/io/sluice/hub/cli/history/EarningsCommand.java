package io.sluice.hub.cli.history;

import io.sluice.api.earning.EarningPeriod;
import io.sluice.api.earning.ForwardSum;
import io.sluice.api.earning.GetEarnings;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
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
public final class EarningsCommand extends DataCommand {

  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "Only this channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--period",
      paramLabel = "PERIOD",
      description = "hour, day, week, month or all. Default: all.")
  private EarningPeriod period = EarningPeriod.ALL;

  @Option(names = "--totals", description = "On a hub too, show lifetime and unsettled earnings.")
  private boolean totals;

  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Override
  public void run() {
    boolean csv = history.wantsCsv(this);
    NodeClient node = new NodeClient(home());
    HistoryOptions.Filter filter = history.filter(node, name);
    if (totals || node.info().role() != NodeInfo.Role.HUB) {
      showTotals(node, filter, csv);
      return;
    }
    List<ForwardSum> rows =
        node.call(
            new GetEarnings(
                period,
                filter.from(),
                filter.until(),
                filter.channel(),
                filter.chainId(),
                filter.assetId()));
    if (csv) {
      Assets assets = node.assets();
      print(
          "start,channel,payer,forwards,received,fee,symbol,chain_id,asset_id,forwarded,forwarded_symbol");
      rows.forEach(row -> print(csv(row, assets)));
      return;
    }
    report(rows, () -> show(rows, node.assets()));
  }

  private void showTotals(NodeClient node, HistoryOptions.Filter filter, boolean csv) {
    if (name != null
        || period != EarningPeriod.ALL
        || filter.from() != null
        || filter.until() != null) {
      throw wrongUsage(
          "totals are of all time and all channels: for a part, see `sluice payments`");
    }
    EarningTotals all = EarningTotals.of(node, filter);
    report(all.rows(), () -> (csv ? all.csv() : all.lines()).forEach(this::print));
  }

  private void show(List<ForwardSum> rows, Assets assets) {
    if (rows.isEmpty()) {
      print("No forward was paid for.");
      return;
    }
    Table table = new Table("FROM", "CHANNEL", "PAYER", "FORWARDS", "RECEIVED", "FORWARDED", "FEE");
    for (ForwardSum row : rows) {
      BigInteger fee = row.fee();
      table.row(
          Objects.toString(row.start(), "the start"),
          ChannelView.shorten(row.channelAddress()),
          row.counterparty().toString(),
          Long.toString(row.forwards()),
          assets.format(row.chainId(), row.assetId(), row.received()),
          assets.format(forwardedChain(row), forwardedAsset(row), row.forwarded()),
          fee == null ? "exchanged" : assets.format(row.chainId(), row.assetId(), fee));
    }
    print(table);
  }

  private static String csv(ForwardSum row, Assets assets) {
    Denomination in = assets.unitOf(row.chainId(), row.assetId());
    Denomination out = assets.unitOf(forwardedChain(row), forwardedAsset(row));
    BigInteger fee = row.fee();
    return Csv.line(
        Objects.toString(row.start(), ""),
        row.channelAddress().toString(),
        row.counterparty().toString(),
        Long.toString(row.forwards()),
        in.number(row.received()),
        fee == null ? "" : in.number(fee),
        in.symbol(),
        Long.toString(row.chainId()),
        row.assetId().toString(),
        out.number(row.forwarded()),
        out.symbol());
  }

  private static long forwardedChain(ForwardSum row) {
    return Objects.requireNonNullElse(row.forwardedChainId(), row.chainId());
  }

  private static Address forwardedAsset(ForwardSum row) {
    return Objects.requireNonNullElse(row.forwardedAssetId(), row.assetId());
  }
}
