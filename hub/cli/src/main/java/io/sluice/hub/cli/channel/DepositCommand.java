package io.sluice.hub.cli.channel;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.api.channel.GetHubFee;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "deposit", description = "Move funds from the node's wallet into a channel.")
public final class DepositCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = ChannelAmount.LABEL,
      description = ChannelAmount.DESCRIPTION)
  private List<String> words;

  @Option(
      names = "--fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description =
          "Have the hub send the transaction, for at most this much on top. With no gas, the default is 5%% of the amount.")
  private @Nullable TypedAmount fee;

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    ChannelAmount deposit = ChannelAmount.of(words, this);
    Amount limit = TypedAmount.ifGiven(fee, deposit.asset(), this);
    HubFeeNote.of(
            deposit.channel(), GetHubFee.Service.DEPOSIT, deposit.asset().assetId(), limit != null)
        .ifPresent(this::note);
    note(id.waitingNote("Depositing " + deposit.formatted()));
    NodeClient node = deposit.channel().node();
    DepositToChannel request =
        new DepositToChannel(deposit.channel().id(), deposit.asset().assetId())
            .withAmount(deposit.amount())
            .withFee(limit);
    ChainWait wait = new ChainWait(this, node, deposit.channel().chainId());
    ChannelInfo channel = id.call(request, wait::call);
    report(channel, () -> print(ChannelView.table(List.of(new ChannelView(channel, node)))));
  }
}
