package io.sluice.hub.cli.history;

import io.sluice.api.earning.GetRefusals;
import io.sluice.api.earning.RefusalSum;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Activity;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Csv;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "refusals",
    description =
        "Show the forwards and quotes that a hub refused in the last week, and their fees.")
public final class RefusalsCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description =
          "Only from or to this channel: the start of its id or of its counterparty's address.")
  private @Nullable String name;

  @Option(
      names = "--limit",
      paramLabel = "NUMBER",
      description = "How many rows to show, the costliest first. Default: 100.")
  private int limit = 100;

  @Mixin private final HistoryOptions history = new HistoryOptions();

  @Override
  public void run() {
    boolean csv = history.wantsCsv(this);
    NodeClient node = new NodeClient(home());
    HistoryOptions.Filter filter = history.filter(node, name);
    List<RefusalSum> rows =
        node.call(
            new GetRefusals(
                filter.from(),
                filter.until(),
                filter.channel(),
                filter.chainId(),
                filter.assetId(),
                limit));
    if (csv) {
      print("last_at,kind,reason,channel,next_channel,count,amount,fees,symbol,chain_id,message");
      rows.forEach(row -> print(csv(row, node.assets())));
    } else {
      report(rows, () -> show(rows, node.assets()));
    }
    if (rows.size() == limit) {
      note("There may be more: raise --limit, or name a channel.");
    }
  }

  /** A quote names no amount. */
  static String format(RefusalSum row, BigInteger units, Assets assets) {
    return unitOf(row, assets).map(unit -> unit.format(units)).orElse("-");
  }

  private void show(List<RefusalSum> rows, Assets assets) {
    if (rows.isEmpty()) {
      print("No forward or quote was refused.");
      return;
    }
    Table table =
        new Table("LAST", "KIND", "REASON", "FROM", "TO", "COUNT", "AMOUNT", "FEE", "MESSAGE");
    for (RefusalSum row : rows) {
      table.row(
          Activity.text(row.lastAt()),
          ApiText.of(row.kind()),
          row.reason(),
          shorten(row.channelAddress()),
          shorten(row.nextChannelAddress()),
          Long.toString(row.count()),
          format(row, row.amount(), assets),
          format(row, row.fees(), assets),
          row.message());
    }
    print(table);
  }

  private static String csv(RefusalSum row, Assets assets) {
    Optional<Denomination> unit = unitOf(row, assets);
    return Csv.line(
        row.lastAt().toString(),
        ApiText.of(row.kind()),
        row.reason(),
        Objects.toString(row.channelAddress(), ""),
        Objects.toString(row.nextChannelAddress(), ""),
        Long.toString(row.count()),
        unit.map(known -> known.number(row.amount())).orElse(""),
        unit.map(known -> known.number(row.fees())).orElse(""),
        unit.map(Denomination::symbol).orElse(""),
        Objects.toString(row.chainId(), ""),
        row.message());
  }

  private static Optional<Denomination> unitOf(RefusalSum row, Assets assets) {
    Long chainId = row.chainId();
    Address asset = row.assetId();
    return row.kind() == RefusalSum.Kind.QUOTE || chainId == null || asset == null
        ? Optional.empty()
        : Optional.of(assets.unitOf(chainId, asset));
  }

  private static String shorten(@Nullable ChannelId channel) {
    return channel == null ? "-" : ChannelView.shorten(channel);
  }
}
