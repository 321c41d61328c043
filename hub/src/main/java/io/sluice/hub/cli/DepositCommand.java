package io.sluice.hub.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "deposit", description = "Move funds from the node's wallet into a channel.")
final class DepositCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = ChannelAmount.LABEL,
      description = ChannelAmount.DESCRIPTION)
  private List<String> words;

  @Override
  public void run() {
    ChannelAmount deposit = ChannelAmount.of(words, this);
    note("Depositing " + deposit.formatted() + ", and waiting for the chain to confirm...");
    ChannelView channel =
        Shortfall.statedIn(
            deposit.asset().unit(),
            () -> deposit.channel().callAndWait(this, "chan_deposit", deposit.params()));
    report(channel.json(), () -> print(ChannelView.table(List.of(channel))));
  }
}
