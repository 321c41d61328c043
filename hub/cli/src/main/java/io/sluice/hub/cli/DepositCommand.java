package io.sluice.hub.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "deposit", description = "Move funds from the node's wallet into a channel.")
final class DepositCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = ChannelAmount.LABEL,
      description = ChannelAmount.DESCRIPTION)
  private List<String> words;

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    ChannelAmount deposit = ChannelAmount.of(words, this);
    note(id.waitingNote("Depositing " + deposit.formatted()));
    ChannelView channel =
        Shortfall.statedIn(
            deposit.asset().unit(),
            () ->
                id.call(
                    deposit.params(),
                    once -> deposit.channel().callAndWait(this, "chan_deposit", once)));
    report(channel.json(), () -> print(ChannelView.table(List.of(channel))));
  }
}
