package io.sluice.hub.cli.channel;

import io.sluice.api.channel.DepositAddressInfo;
import io.sluice.api.channel.GetDepositAddress;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.QrCode;
import io.sluice.hub.config.ChainPreset;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "deposit-address",
    description = "Show an address to send a token to, as from an exchange. The hub deposits it.")
public final class DepositAddressCommand extends DataCommand {
  @Parameters(
      arity = "1..2",
      hideParamSyntax = true,
      paramLabel = "[CHANNEL] SYMBOL",
      description = "The channel (" + ChannelView.NAMING + "), and a token such as USDC.")
  private List<String> words;

  @Option(
      names = "--fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "What the hub gets for each deposit. Default: what it asks.")
  private @Nullable TypedAmount fee;

  @Option(
      names = "--qr",
      negatable = true,
      description = "Draw a QR code on standard error. Default: at a terminal.")
  private @Nullable Boolean qr;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    ChannelView channel =
        ChannelView.named(words.size() == 2 ? Optional.of(words.get(0)) : Optional.empty(), node);
    Assets.Known token = node.assets().named(words.get(words.size() - 1), channel.chainId());
    Amount offered = TypedAmount.ifGiven(fee, token, this);
    DepositAddressInfo given =
        node.call(new GetDepositAddress(channel.id(), token.assetId()).withFee(offered));
    if (Objects.requireNonNullElse(qr, terminal().isPresent() && !wantsJson())) {
      noteImage(QrCode.exactLines(given.address().toString()));
    }
    report(
        given,
        () -> {
          print(given.address().toString());
          note(
              "Send only %s, and only on %s. The hub takes %s of each transfer, so send more than that."
                  .formatted(
                      token.unit().symbol(),
                      ChainPreset.describe(token.chainId()),
                      token.format(given.fee())));
          note("The address works until channel " + channel.shortId() + " closes.");
          note(
              "Keep this recovery code with your key. It gets the tokens back if the node's data and the hub are both gone: "
                  + given.recoveryCode());
        });
  }
}
