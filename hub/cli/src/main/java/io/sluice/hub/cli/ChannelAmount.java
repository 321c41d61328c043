package io.sluice.hub.cli;

import io.sluice.protocol.value.Amount;
import java.util.List;

/** The channel, asset and amount that a command's {@code [CHANNEL] AMOUNT} names. */
record ChannelAmount(ChannelView channel, Assets.Known asset, Amount amount) {
  static final String LABEL = "[CHANNEL] AMOUNT";
  static final String DESCRIPTION =
      "The channel (" + ChannelView.NAMING + "), and an amount such as 1.5 ETH.";

  static ChannelAmount of(List<String> words, Subcommand command) {
    TypedAmount.AfterName typed = command.typed(() -> TypedAmount.afterName(words));
    NodeClient node = new NodeClient(command.home());
    ChannelView channel = ChannelView.named(typed.name(), node);
    Assets.Known asset = node.assets().named(typed.amount().symbol(), channel.chainId());
    return new ChannelAmount(channel, asset, command.typed(() -> typed.amount().in(asset)));
  }

  String formatted() {
    return asset.format(amount);
  }
}
