package io.sluice.hub.cli.history;

import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands that show history share: a span of time, an asset, and CSV. */
public final class HistoryOptions {
  @Option(names = "--from", paramLabel = "DATE", description = "From this date or time, in UTC.")
  private @Nullable String from;

  @Option(names = "--until", paramLabel = "DATE", description = "Before this date or time.")
  private @Nullable String until;

  @Option(names = "--asset", paramLabel = "SYMBOL", description = "Only in this asset.")
  private @Nullable String symbol;

  @Mixin private final ChainOption chain = new ChainOption();

  @Option(names = "--csv", description = "Print CSV, with exact amounts in whole units.")
  private boolean csv;

  /** Which part of the history to show. Null stands for no limit. */
  public record Filter(
      @Nullable Instant from,
      @Nullable Instant until,
      @Nullable ChannelId channel,
      @Nullable Long chainId,
      @Nullable Address assetId) {}

  public boolean wantsCsv(DataCommand command) {
    if (csv && command.wantsJson()) {
      throw command.wrongUsage("give --csv or --json, not both");
    }
    return csv;
  }

  public Filter filter(NodeClient node, @Nullable String channelName) {
    ChannelId channel =
        channelName == null ? null : ChannelView.named(Optional.of(channelName), node).id();
    Assets.Known asset = symbol == null ? null : node.assets().named(symbol, chain.id);
    return new Filter(
        ApiText.parseIfGiven("from", from, Instant.class),
        ApiText.parseIfGiven("until", until, Instant.class),
        channel,
        asset == null ? chain.id : Long.valueOf(asset.chainId()),
        asset == null ? null : asset.assetId());
  }
}
