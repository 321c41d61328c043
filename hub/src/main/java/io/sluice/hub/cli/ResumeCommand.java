package io.sluice.hub.cli;

import io.sluice.hub.rpc.RpcClient;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "resume", description = "Unfreeze a channel, after a warning.")
final class ResumeCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = {"-y", "--yes"},
      description = "Accept the risk without being asked.")
  private boolean accepted;

  @Option(names = "--close", description = "Close it at once, which is safest.")
  private boolean close;

  @Override
  public void run() {
    ChannelView frozen = ChannelView.named(Optional.ofNullable(name), new NodeClient(home()));
    if (!frozen.status().equals("frozen")) {
      throw new CommandFailure(
          "channel " + frozen.shortId() + " is " + frozen.status() + ", not frozen");
    }
    note(
        "Channel "
            + frozen.shortId()
            + " is frozen because this node may have forgotten payments.");
    note("If it resumes from an old state, what it received since then can be lost for good.");
    if (!close) {
      note("So can all that it receives in this channel from now on: --close rules that out.");
    }
    note("Resume only after it has reconnected to " + frozen.counterparty() + ",");
    note("when no other copy of this node is running, and if these balances look right:");
    ChannelView.table(List.of(frozen)).lines().forEach(this::note);
    if (!accepted && !confirmed()) {
      throw new CommandFailure("the channel stays frozen; --yes resumes it without asking");
    }
    ChannelView channel = frozen.call("chan_resume", RpcClient.params().put("close", close));
    report(channel.json(), () -> print("Channel " + channel.shortId() + " is " + channel.status()));
  }

  private boolean confirmed() {
    return terminal()
        .map(person -> person.ask("Type yes to resume: "))
        .filter(answer -> answer.strip().equalsIgnoreCase("yes"))
        .isPresent();
  }
}
