package io.sluice.hub.cli;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "channels", description = "List the channels and their balances, or show one.")
final class ChannelsCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The start of a channel's id or of its counterparty's address.")
  private @Nullable String name;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (name == null) {
      List<ChannelView> channels = ChannelView.all(node).toList();
      report(channels.stream().map(ChannelView::json).toList(), () -> list(channels));
    } else {
      ChannelView channel = ChannelView.named(Optional.of(name), node);
      report(channel.json(), () -> show(channel));
    }
  }

  private void list(List<ChannelView> channels) {
    if (channels.isEmpty()) {
      print("No channels yet. Open one with `sluice open`.");
    } else {
      print(ChannelView.table(channels));
    }
  }

  private void show(ChannelView channel) {
    print("Channel " + channel.id() + ", dispute timeout " + channel.disputeTimeout());
    print(channel.isClosed() ? channel.payouts() : ChannelView.table(List.of(channel)));
  }
}
