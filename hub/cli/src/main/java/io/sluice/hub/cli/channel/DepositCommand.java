package io.sluice.hub.cli.channel;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.Shortfall;
import io.sluice.hub.cli.command.DataCommand;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "deposit", description = "Move funds from the node's wallet into a channel.")
public final class DepositCommand extends DataCommand {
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
    NodeClient node = deposit.channel().node();
    DepositToChannel request =
        new DepositToChannel(deposit.channel().id(), deposit.asset().assetId())
            .withAmount(deposit.amount());
    ChainWait wait = new ChainWait(this, node, deposit.channel().chainId());
    ChannelInfo channel = Shortfall.statedIn(deposit.asset(), () -> id.call(request, wait::call));
    report(channel, () -> print(ChannelView.table(List.of(new ChannelView(channel, node)))));
  }
}
