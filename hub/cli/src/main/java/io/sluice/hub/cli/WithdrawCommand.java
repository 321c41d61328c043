package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "withdraw", description = "Take funds out of a channel, and keep it open.")
final class WithdrawCommand extends DataCommand {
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
      description = "Pay the other side this much to send the transaction, and use no gas.")
  private @Nullable TypedAmount fee;

  @Mixin private final Consent consent = new Consent();

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    ChannelAmount withdrawal = ChannelAmount.of(words, this);
    String to = recipient == null ? withdrawal.channel().node().address() : recipient.toString();
    ObjectNode params = withdrawal.params().put("recipient", to);
    Optional.ofNullable(fee)
        .map(offered -> typed(() -> offered.in(withdrawal.asset())))
        .ifPresent(amount -> params.put("fee", amount.toString()));
    consent.require(this, "Withdraw " + withdrawal.formatted() + " to " + to + ".");
    note(id.waitingNote("Withdrawing " + withdrawal.formatted()));
    ChannelView channel =
        Shortfall.statedIn(
            withdrawal.asset().unit(),
            () ->
                id.call(
                    params, once -> withdrawal.channel().callAndWait(this, "chan_withdraw", once)));
    report(
        channel.json(),
        () -> {
          print(
              (channel.json().has("credited")
                      ? "The transfer was refused. The ledger keeps it for `sluice wallet claim`, as a credit to "
                      : "Sent to ")
                  + to
                  + " in transaction "
                  + channel.json().path("transactionHash").asText());
          print(ChannelView.table(List.of(channel)));
        });
  }
}
