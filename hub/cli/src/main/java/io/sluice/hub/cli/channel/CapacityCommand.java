package io.sluice.hub.cli.channel;

import io.sluice.api.channel.CapacityReceipt;
import io.sluice.api.channel.RequestCapacity;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.DataCommand;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "capacity", description = "Ask the hub to make an amount receivable.")
public final class CapacityCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = ChannelAmount.LABEL,
      description = ChannelAmount.DESCRIPTION)
  private List<String> words;

  @Option(
      names = "--max-fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most to pay the hub. Default: a hundredth of the amount.")
  private @Nullable TypedAmount maxFee;

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    ChannelAmount wanted = ChannelAmount.of(words, this);
    NodeClient node = wanted.channel().node();
    RequestCapacity request =
        new RequestCapacity(wanted.channel().id(), wanted.asset().assetId(), wanted.amount())
            .withMaxFee(TypedAmount.ifGiven(maxFee, wanted.asset(), this));
    note(id.waitingNote("Asking the hub for " + wanted.formatted()));
    CapacityReceipt receipt =
        id.call(request, new ChainWait(this, node, wanted.channel().chainId())::call);
    report(
        receipt,
        () -> {
          print(
              "You can receive %s. The fee was %s."
                  .formatted(wanted.formatted(), wanted.asset().format(receipt.fee())));
          print(ChannelView.table(List.of(new ChannelView(receipt.channel(), node))));
        });
  }
}
