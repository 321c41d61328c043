package io.sluice.hub.cli.payment;

import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.QuotePayment;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.cli.channel.ChannelAmount;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.config.Durations;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.CheckedText;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "pay",
    description = "Pay an invoice or an address, or pay the other side of a channel directly.",
    customSynopsis = {
      "sluice pay [OPTIONS] INVOICE",
      "       sluice pay [OPTIONS] ADDRESS AMOUNT",
      "       sluice pay [OPTIONS] [CHANNEL] AMOUNT"
    })
public final class PayCommand extends DataCommand {
  private static final Pattern AMOUNT_AFTER =
      Pattern.compile("(?s)(.*\\S)\\s+([0-9.][0-9.,_]{0,60}\\s+\\S{1,32})");

  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = "WHAT",
      description = {
        "An invoice. An address, or an invoice with no amount, takes an amount after it. Or else:",
        ChannelAmount.DESCRIPTION
      })
  private List<String> words;

  @Option(
      names = "--max-fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most that hubs may charge, such as 0.1 TST.")
  private @Nullable TypedAmount maxFee;

  @Option(
      names = "--max-amount",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most to pay in all. An exchange needs it.")
  private @Nullable TypedAmount maxAmount;

  @Option(
      names = "--amount",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "What to pay an address, or an invoice with no amount.")
  private @Nullable TypedAmount amount;

  @Option(
      names = "--note",
      paramLabel = "TEXT",
      description = "For the payee alone, where you pick the amount.")
  private @Nullable String note;

  @Option(
      names = "--refundable",
      description = "Let the payee refund it. That tells the payee which node you are.")
  private boolean refundable;

  @Mixin private final SourceOption source = new SourceOption();

  @Mixin private final IdOption id = new IdOption();

  @Option(
      names = "--wait",
      paramLabel = "DURATION",
      description = "How long to wait for the outcome. Default: 1m.")
  private Duration wait = Duration.ofMinutes(1);

  @Mixin private final Consent consent = new Consent();

  @Override
  public void run() {
    // A pasted invoice may come in several words, and after a bracket or a quote.
    String text = String.join(" ", words).strip();
    if (CheckedText.looksLikeOne(text)
        || (words.size() == 1 && text.matches("(?s)[^0-9]*[A-Za-z].*"))) {
      Matcher withAmount = AMOUNT_AFTER.matcher(text);
      if (amount == null && withAmount.matches()) {
        payInvoice(
            withAmount.group(1), parseArgument(() -> TypedAmount.parse(withAmount.group(2))));
      } else {
        payInvoice(text, amount);
      }
    } else {
      if (amount != null) {
        throw new CommandFailure("--amount needs an address, or an invoice with no amount");
      }
      ChannelAmount direct = ChannelAmount.of(words, this);
      consent.require(
          this, "Pay " + direct.formatted() + " to " + direct.channel().counterparty() + ".");
      send(
          direct.channel().node(),
          new SendPayment(direct.channel().id(), direct.asset().assetId(), direct.amount())
              .withNote(note)
              .withRefundable(refundable ? Boolean.TRUE : null));
    }
  }

  private void payInvoice(String invoice, @Nullable TypedAmount typed) {
    NodeClient node = new NodeClient(home());
    InvoiceTerms terms = InvoiceText.parseAny(invoice).terms();
    Amount picked = PickedAmount.of(terms, typed, node.assets());
    if (maxAmount == null && source.isOpenFor(node.assets(), terms.asset())) {
      QuoteView offer = QuoteView.ask(node, new QuotePayment(invoice));
      throw new CommandFailure(
          "the node does not carry the invoice's asset, but a hub exchanges it. "
              + offer.price()
              + " To pay that, add --max-amount "
              + offer.total());
    }
    Assets.Known asset =
        source.choose(
            node.assets(), terms.asset(), Optional.ofNullable(maxAmount).map(TypedAmount::symbol));
    SendPayment request =
        new SendPayment(invoice)
            .withAmount(picked)
            .withNote(note)
            .withRefundable(refundable ? Boolean.TRUE : null)
            .withFromChainId(asset.chainId())
            .withFromAssetId(asset.assetId())
            .withMaxFee(TypedAmount.ifGiven(maxFee, asset, this))
            .withMaxAmount(TypedAmount.ifGiven(maxAmount, asset, this));
    if (consent.willAsk(this)
        || node.assets().find(terms.asset().ledger().chainId(), terms.asset().token()).isEmpty()) {
      foresee(node, request, invoice);
    }
    String due =
        node.assets()
            .format(
                terms.asset().ledger().chainId(),
                terms.asset().token(),
                picked == null ? terms.amount() : picked);
    if (terms.isHold()) {
      note(
          "The payee may hold this payment for up to "
              + Durations.format(terms.hold())
              + ". Until it takes it or gives it back, the funds are locked.");
    }
    consent.require(
        this,
        "Pay "
            + due
            + " and the fees to "
            + terms.payee()
            + (terms.memo().isEmpty() ? "." : ", for \"" + terms.memo() + "\"."));
    send(node, request);
  }

  /** It only warns, since a repeat with an id succeeds where a new payment would not. */
  private void foresee(NodeClient node, SendPayment payment, String invoice) {
    try {
      QuoteView quote =
          QuoteView.ask(
              node,
              new QuotePayment(invoice)
                  .withAmount(payment.amount())
                  .withFromChainId(payment.fromChainId())
                  .withFromAssetId(payment.fromAssetId())
                  .withMaxFee(payment.maxFee())
                  .withMaxAmount(payment.maxAmount()));
      note(quote.price());
      quote.warning().ifPresent(this::note);
    } catch (RefusedException e) {
      note("Warning: " + e.getMessage() + ".");
    }
  }

  private void send(NodeClient node, SendPayment request) {
    PaymentInfo payment = id.call(request.withWaitSeconds(wait), node::call);
    PaymentView view = new PaymentView(payment, node.assets());
    report(payment, () -> print(view.details()));
    view.requireSucceeded();
  }
}
