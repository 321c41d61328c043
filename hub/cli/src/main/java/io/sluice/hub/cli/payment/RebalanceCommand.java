package io.sluice.hub.cli.payment;

import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.RebalanceChannels;
import io.sluice.hub.cli.channel.ChannelAmount;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "rebalance",
    description = "Move your own funds from one channel into another, off chain, through hubs.")
public final class RebalanceCommand extends DataCommand {
  @Parameters(
      arity = "1..2",
      hideParamSyntax = true,
      paramLabel = "AMOUNT",
      description = "What is to arrive, such as 50 USDC. The fees come on top.")
  private List<String> words;

  @Option(
      names = "--from",
      required = true,
      paramLabel = "CHANNEL",
      description = "The channel that gives: the start of its id or of its counterparty's address.")
  private String from = "";

  @Option(
      names = "--to",
      required = true,
      paramLabel = "CHANNEL",
      description = "The channel that gets it.")
  private String to = "";

  @Option(
      names = "--max-fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most that hubs may charge. Default: a hundredth of the amount.")
  private @Nullable TypedAmount maxFee;

  @Mixin private final IdOption id = new IdOption();

  @Mixin private final Consent consent = new Consent();

  @Override
  public void run() {
    ChannelAmount source =
        ChannelAmount.of(Stream.concat(Stream.of(from), words.stream()).toList(), this);
    NodeClient node = source.channel().node();
    ChannelView target = ChannelView.named(Optional.of(to), node);
    RebalanceChannels request =
        new RebalanceChannels(
                source.channel().id(), target.id(), source.asset().assetId(), source.amount())
            .withMaxFee(TypedAmount.ifGiven(maxFee, source.asset(), this));
    consent.require(
        this,
        "Move %s from channel %s to channel %s, and pay the fees."
            .formatted(source.formatted(), source.channel().shortId(), target.shortId()));
    PaymentInfo payment = id.call(request, node::call);
    PaymentView view = new PaymentView(payment, node.assets());
    report(payment, () -> print(view.details()));
    view.requireSucceeded();
  }
}
