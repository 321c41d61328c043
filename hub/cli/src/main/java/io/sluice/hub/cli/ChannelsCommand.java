package io.sluice.hub.cli;

import io.sluice.hub.client.RpcClient;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "channels",
    description = "List the channels and their balances, or show one in full.")
final class ChannelsCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The start of a channel's id or of its counterparty's address.")
  private @Nullable String name;

  @Option(
      names = "--status",
      paramLabel = "STATUS",
      description = "Only those that are open, frozen, closing, disputed or closed.")
  private @Nullable String status;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (name == null) {
      List<ChannelView> channels =
          (status == null
                  ? ChannelView.all(node)
                  : node.findChannels(RpcClient.params().put("status", status))
                      .map(row -> ChannelView.withId(row.path("channelAddress").asText(), node)))
              .toList();
      report(channels.stream().map(ChannelView::json).toList(), () -> list(channels));
    } else {
      ChannelView channel =
          ChannelView.named(Optional.of(name), node).call("chan_inspect", RpcClient.params());
      report(channel.json(), () -> show(channel));
    }
  }

  private void list(List<ChannelView> channels) {
    if (channels.isEmpty()) {
      print(
          status == null
              ? "No channels yet. Open one with `sluice open`."
              : "No channel is " + status + ".");
    } else {
      print(ChannelView.table(channels));
    }
  }

  private void show(ChannelView channel) {
    print("Channel " + channel.id() + ", dispute timeout " + channel.disputeTimeout());
    print(channel.isClosed() ? channel.payouts() : ChannelView.table(List.of(channel)));
    Inspection inspection = new Inspection(channel);
    print("");
    print(inspection.comparison());
    if (!channel.json().path("transfers").isEmpty()) {
      print("");
      print(inspection.locks());
    }
    if (channel.json().has("chainFailure")) {
      note("The chain's view is unknown: " + channel.json().at("/chainFailure/message").asText());
    }
  }
}
