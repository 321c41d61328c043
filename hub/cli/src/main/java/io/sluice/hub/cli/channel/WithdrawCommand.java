package io.sluice.hub.cli.channel;

import io.sluice.api.channel.GetHubFee;
import io.sluice.api.channel.QuoteWithdrawal;
import io.sluice.api.channel.WithdrawFromChannel;
import io.sluice.api.channel.WithdrawalReceipt;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "withdraw", description = "Take funds out of a channel, and keep it open.")
public final class WithdrawCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = ChannelAmount.LABEL,
      description = ChannelAmount.DESCRIPTION)
  private List<String> words;

  @Option(
      names = "--to",
      paramLabel = "ADDRESS",
      description = "Who gets the funds. Default: the node's wallet.")
  private @Nullable Address recipient;

  @Option(
      names = "--fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description =
          "Pay the hub this much on top to send the transaction. With no gas, the default is what it asks, up to 5%% of the amount.")
  private @Nullable TypedAmount fee;

  @Mixin private final Consent consent = new Consent();

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    ChannelAmount withdrawal = ChannelAmount.of(words, this);
    NodeClient node = withdrawal.channel().node();
    Address to = Objects.requireNonNullElse(recipient, node.address());
    Amount offered = TypedAmount.ifGiven(fee, withdrawal.asset(), this);
    WithdrawFromChannel request =
        new WithdrawFromChannel(
                withdrawal.channel().id(), withdrawal.asset().assetId(), withdrawal.amount(), to)
            .withFee(offered);
    if (offered == null) {
      HubFeeNote.of(
              withdrawal.channel(),
              GetHubFee.Service.WITHDRAWAL,
              withdrawal.asset().assetId(),
              false)
          .ifPresent(this::note);
    }
    if (consent.willAsk(this)) {
      Optional.ofNullable(
              node.call(
                      new QuoteWithdrawal(
                              request.channelAddress(), request.assetId(), request.amount(), to)
                          .withFee(offered))
                  .failure())
          .ifPresent(failure -> note("Warning: " + failure.message() + "."));
    }
    consent.require(this, "Withdraw " + withdrawal.formatted() + " to " + to + ".");
    note(id.waitingNote("Withdrawing " + withdrawal.formatted()));
    ChainWait wait = new ChainWait(this, node, withdrawal.channel().chainId());
    WithdrawalReceipt receipt = id.call(request, wait::call);
    report(
        receipt,
        () -> {
          print(
              (Boolean.TRUE.equals(receipt.credited())
                      ? "The transfer was refused. The ledger keeps it for `sluice wallet claim`, as a credit to "
                      : "Sent to ")
                  + to
                  + " in transaction "
                  + receipt.transactionHash());
          print(ChannelView.table(List.of(new ChannelView(receipt.channel(), node))));
        });
  }
}
