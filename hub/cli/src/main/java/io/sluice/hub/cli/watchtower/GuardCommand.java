package io.sluice.hub.cli.watchtower;

import io.sluice.api.FailureInfo;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.watchtower.GuardChannel;
import io.sluice.api.watchtower.GuardedChannel;
import io.sluice.api.watchtower.ListGuardedChannels;
import io.sluice.api.watchtower.ReleaseChannel;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.wire.bus.PeerAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "guard",
    description = {
      "Have a watchtower guard the node's channels, now and later.",
      "With no option, ask it whether it does, and fail if it cannot be counted on."
    })
public final class GuardCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--watchtower",
      paramLabel = "0xADDRESS@host:port",
      description = "The tower to hand it to.")
  private @Nullable PeerAddress tower;

  @Option(names = "--release", description = "Take it back from its tower.")
  private boolean release;

  @Option(
      names = "--clients",
      description = "On a watchtower: show only whom it guards, and what it has done.")
  private boolean clients;

  @Override
  public void run() {
    if (tower != null ? release : name != null && !release) {
      throw wrongUsage("give either --watchtower or --release");
    }
    if (clients && (tower != null || release)) {
      throw wrongUsage("--clients goes with neither --watchtower nor --release");
    }
    NodeClient node = new NodeClient(home());
    if (clients) {
      TowerReport duty = TowerReport.of(node);
      report(duty, () -> duty.print(this));
    } else if (tower == null && !release) {
      check(node);
    } else if (release) {
      ChannelView channel = ChannelView.named(Optional.ofNullable(name), node);
      report(
          node.call(new ReleaseChannel(channel.id())),
          () -> print("No watchtower guards channel " + channel.shortId()));
    } else {
      ChannelView channel =
          name == null ? anyOpen(node) : ChannelView.named(Optional.of(name), node);
      GuardedChannel guarded = node.call(new GuardChannel(channel.id(), String.valueOf(tower)));
      report(guarded, () -> print(guarded.watchtower() + " guards channel " + channel.shortId()));
      note(
          "The node's first watchtower gets all its channels, once they are funded: see `sluice guard`.");
    }
  }

  private static ChannelView anyOpen(NodeClient node) {
    return node.findChannels(new ListChannels())
        .filter(row -> row.status() != ChannelInfo.Status.CLOSED)
        .findFirst()
        .map(row -> ChannelView.withId(row.channelAddress(), node))
        .orElseGet(() -> ChannelView.named(Optional.empty(), node));
  }

  private void check(NodeClient node) {
    List<GuardedChannel> guarded = node.call(new ListGuardedChannels().withCheck(true));
    report(guarded, () -> show(guarded, TowerReport.of(node)));
    long failing = guarded.stream().filter(one -> one.failure() != null).count();
    if (failing > 0) {
      throw new CommandFailure(
          "the watchtower cannot be counted on for "
              + failing
              + " of "
              + guarded.size()
              + " channels");
    }
  }

  private void show(List<GuardedChannel> guarded, TowerReport duty) {
    if (duty.isEmpty()) {
      show(guarded);
      return;
    }
    if (!guarded.isEmpty()) {
      show(guarded);
      print("");
    }
    duty.print(this);
  }

  private void show(List<GuardedChannel> guarded) {
    if (guarded.isEmpty()) {
      print("No channel is guarded.");
      return;
    }
    Table table = new Table("CHANNEL", "WATCHTOWER", "STATUS");
    for (GuardedChannel one : guarded) {
      FailureInfo failure = one.failure();
      String state = one.upToDate() ? "up to date" : "behind";
      table.row(
          one.channelAddress().toString(),
          one.watchtower().toString(),
          failure == null ? state : "not guarded: " + failure.message());
    }
    print(table);
  }
}
