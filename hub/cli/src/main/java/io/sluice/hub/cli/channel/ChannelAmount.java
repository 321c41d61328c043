package io.sluice.hub.cli.channel;

import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.StartingNode;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.protocol.value.Amount;
import java.util.List;

/** The channel, asset and amount that a command's {@code [CHANNEL] AMOUNT} names. */
public record ChannelAmount(ChannelView channel, Assets.Known asset, Amount amount) {
  static final String LABEL = "[CHANNEL] AMOUNT";
  public static final String DESCRIPTION =
      "The channel (" + ChannelView.NAMING + "), and an amount such as 1.5 USDC.";

  public static ChannelAmount of(List<String> words, Subcommand command) {
    TypedAmount.AfterName typed = command.parseArgument(() -> TypedAmount.afterName(words));
    StartingNode.await(command);
    NodeClient node = new NodeClient(command.home());
    ChannelView channel = ChannelView.named(typed.name(), node);
    Assets.Known asset = node.assets().named(typed.amount().symbol(), channel.chainId());
    return new ChannelAmount(channel, asset, command.parseArgument(() -> typed.amount().in(asset)));
  }

  public String formatted() {
    return asset.format(amount);
  }
}
