package io.sluice.hub.cli.channel;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.GetHubFee;
import io.sluice.api.channel.ListChannels;
import io.sluice.api.channel.ResumeChannel;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    description = {
      "Close the frozen channels, and open others in their place.",
      "What a closed channel held goes to its payout address. The new ones start empty."
    })
public final class ResumeCommand extends DataCommand {
  private static final int MOST_SHOWN = 20;

  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The start of one channel's id or of its counterparty's address. Default: all.")
  private @Nullable String name;

  @Option(
      names = {"-y", "--yes"},
      description = "Go ahead without being asked.")
  private boolean accepted;

  @Option(names = "--close", description = "Open no others.")
  private boolean close;

  @Option(
      names = "--keep",
      description = "Go on with the same channels. The other party can then undo all that it pays.")
  private boolean keep;

  @Override
  public void run() {
    if (keep && close) {
      throw wrongUsage("give either --keep or --close");
    }
    NodeClient node = new NodeClient(home());
    List<ChannelId> frozen = frozenIn(node);
    warn(frozen, node);
    if (!accepted && !confirmed()) {
      throw new CommandFailure("each channel stays frozen; --yes resumes without asking");
    }
    List<ChannelView> resumed = new ArrayList<>();
    for (ChannelId id : frozen) {
      ResumeChannel request = new ResumeChannel(id).withClose(close).withKeep(keep);
      try {
        resumed.add(new ChannelView(node.call(request), node));
      } catch (RefusedException e) {
        if (frozen.size() == 1) {
          throw e;
        }
        note("Channel " + id + " was not resumed: " + e.getMessage());
      }
    }
    show(resumed, frozen.size());
  }

  private List<ChannelId> frozenIn(NodeClient node) {
    if (name == null) {
      List<ChannelId> all =
          node.findChannels(new ListChannels().withStatus(ChannelInfo.Status.FROZEN))
              .map(ChannelSummary::channelAddress)
              .toList();
      if (!all.isEmpty()) {
        return all;
      }
      if (node.findChannels(new ListChannels()).limit(2).count() > 1) {
        throw new CommandFailure("no channel is frozen: see `sluice channels`");
      }
    }
    ChannelView named = ChannelView.named(Optional.ofNullable(name), node);
    if (named.info().status() != ChannelInfo.Status.FROZEN) {
      throw new CommandFailure(
          "channel " + named.shortId() + " is " + named.statusText() + ", not frozen");
    }
    return List.of(named.id());
  }

  private void warn(List<ChannelId> frozen, NodeClient node) {
    List<ChannelView> shown =
        frozen.stream().limit(MOST_SHOWN).map(id -> ChannelView.withId(id, node)).toList();
    ChannelView.table(shown).lines().forEach(this::note);
    if (frozen.size() > MOST_SHOWN) {
      note("And " + (frozen.size() - MOST_SHOWN) + " more.");
    }
    note(
        "After a reorg, resuming accepts what the chain shows now: funds that it dropped are not counted.");
    note(
        "After a loss of data, this node may have forgotten payments. It takes newer halves from its watchtower and peers.");
    note(
        "What they do not show, of all that it received since its data was saved, can be lost for good.");
    if (keep) {
      note("With --keep, so can all that it receives in these channels from now on.");
    } else {
      for (ChannelView channel : shown) {
        HubFeeNote.of(channel, GetHubFee.Service.CLOSE, null, false)
            .ifPresent(fee -> note("Channel " + channel.shortId() + ": " + fee));
      }
    }
  }

  private void show(List<ChannelView> resumed, int asked) {
    Runnable forPeople =
        () ->
            resumed.forEach(
                channel -> print("Channel " + channel.shortId() + " is " + channel.statusText()));
    if (asked == 1) {
      report(resumed.get(0).info(), forPeople);
    } else {
      report(resumed.stream().map(ChannelView::info).toList(), forPeople);
    }
    if (!keep && !close && !resumed.isEmpty()) {
      note(
          "A new channel opens with each party once it is connected. Fund it with `sluice deposit`.");
    }
    if (resumed.size() < asked) {
      throw new CommandFailure(
          (asked - resumed.size()) + " of " + asked + " channels were not resumed");
    }
  }

  private boolean confirmed() {
    return terminal()
        .map(person -> person.ask("Type yes to resume: "))
        .filter(answer -> answer.strip().equalsIgnoreCase("yes"))
        .isPresent();
  }
}
