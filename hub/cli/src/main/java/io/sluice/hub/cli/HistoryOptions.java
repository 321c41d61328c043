package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands that show history share: a span of time, an asset, and CSV. */
final class HistoryOptions {
  @Option(names = "--from", paramLabel = "DATE", description = "From this date or time, in UTC.")
  private @Nullable String from;

  @Option(names = "--until", paramLabel = "DATE", description = "Before this date or time.")
  private @Nullable String until;

  @Option(names = "--asset", paramLabel = "SYMBOL", description = "Only in this asset.")
  private @Nullable String symbol;

  @Mixin private final ChainOption chain = new ChainOption();

  @Option(names = "--csv", description = "Print CSV, with exact amounts in whole units.")
  private boolean csv;

  boolean wantsCsv(DataCommand command) {
    if (csv && command.wantsJson()) {
      throw command.wrongUsage("give --csv or --json, not both");
    }
    return csv;
  }

  ObjectNode filter(NodeClient node, @Nullable String channel) {
    ObjectNode params =
        RpcClient.params().put("from", from).put("until", until).put("chainId", chain.id);
    if (channel != null) {
      params.put("channelAddress", ChannelView.named(Optional.of(channel), node).id());
    }
    if (symbol != null) {
      Assets.Known asset = node.assets().named(symbol, chain.id);
      params.put("chainId", asset.chainId()).put("assetId", asset.assetId());
    }
    return params;
  }
}
