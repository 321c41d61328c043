package io.sluice.hub.cli.channel;

import io.sluice.api.FailureInfo;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelInspection;
import io.sluice.api.channel.InspectChannel;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.setting.ListChangedSettings;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.settings.Setting;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "channels",
    description = "List the channels and their balances, or show one in full.")
public final class ChannelsCommand extends DataCommand {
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
      List<ChannelView> channels = find(node).toList();
      report(
          channels.stream().map(ChannelView::info).toList(),
          () -> {
            list(channels, node);
            noteRestrictions(node);
          });
    } else {
      ChannelInspection inspection =
          node.call(new InspectChannel(ChannelView.named(Optional.of(name), node).id()));
      report(inspection, () -> show(inspection, node));
    }
  }

  private Stream<ChannelView> find(NodeClient node) {
    if (status == null) {
      return ChannelView.all(node);
    }
    ChannelInfo.Status wanted = ApiText.parse("status", status, ChannelInfo.Status.class);
    return node.findChannels(new ListChannels().withStatus(wanted))
        .map(row -> ChannelView.withId(row.channelAddress(), node));
  }

  private void list(List<ChannelView> channels, NodeClient node) {
    if (channels.isEmpty()) {
      print(
          status == null
              ? "No channels yet. Open one with `sluice open`."
              : "No channel is " + status + ".");
    } else {
      print(ChannelView.table(channels, node.findChannels(new ListChannels())));
    }
  }

  /** Such a channel still shows as open. */
  private void noteRestrictions(NodeClient node) {
    Set<String> barring = Set.of(Setting.PAUSED.name(), Setting.BANNED.name(), Setting.DENY.name());
    if (node.call(new ListChangedSettings()).stream()
        .anyMatch(row -> barring.contains(row.name()))) {
      note("Payments may be paused, or peers banned: see `sluice settings --changed`.");
    }
  }

  private void show(ChannelInspection inspection, NodeClient node) {
    ChannelView channel = new ChannelView(inspection.channel(), node);
    print("Channel " + channel.id() + ", dispute timeout " + channel.disputeTimeout());
    print(
        channel.isClosed()
            ? channel.payouts()
            : ChannelView.table(
                List.of(channel),
                node.findChannels(new ListChannels().withPrefix(channel.id().toString()))));
    channel.disputeText().ifPresent(this::print);
    InspectionView details = new InspectionView(inspection, channel);
    print("");
    print(details.comparison());
    if (!inspection.transfers().isEmpty()) {
      print("");
      print(details.locks());
    }
    noteRestrictions(node);
    FailureInfo failure = inspection.chainFailure();
    if (failure != null) {
      note("The chain's view is unknown: " + failure.message());
    }
  }
}
