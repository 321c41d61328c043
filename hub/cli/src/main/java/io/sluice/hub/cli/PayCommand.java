package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "pay",
    description = "Pay an invoice, or pay the other side of a channel directly.",
    customSynopsis = {
      "sluice pay [OPTIONS] INVOICE",
      "       sluice pay [OPTIONS] [CHANNEL] AMOUNT"
    })
final class PayCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      hideParamSyntax = true,
      paramLabel = "WHAT",
      description = {"An invoice; or else:", ChannelAmount.DESCRIPTION})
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
    String first = words.get(0).strip();
    if (words.size() == 1 && first.matches("[A-Za-z].*")) {
      payInvoice(first);
    } else {
      ChannelAmount direct = ChannelAmount.of(words, this);
      consent.require(
          this, "Pay " + direct.formatted() + " to " + direct.channel().counterparty() + ".");
      send(direct.channel().node(), direct.asset(), direct.params());
    }
  }

  private void payInvoice(String invoice) {
    NodeClient node = new NodeClient(home());
    InvoiceTerms terms = InvoiceText.parse(invoice).terms();
    Assets.Known asset =
        source.choose(
            node.assets(), terms.asset(), Optional.ofNullable(maxAmount).map(TypedAmount::symbol));
    ObjectNode params = SourceOption.params(invoice, asset);
    Optional.ofNullable(maxFee)
        .ifPresent(limit -> params.put("maxFee", typed(() -> limit.in(asset)).toString()));
    Optional.ofNullable(maxAmount)
        .ifPresent(limit -> params.put("maxAmount", typed(() -> limit.in(asset)).toString()));
    String amount =
        node.assets()
            .format(
                terms.asset().ledger().chainId(),
                terms.asset().token().toString(),
                TextNode.valueOf(terms.amount().toString()));
    consent.require(
        this,
        "Pay "
            + amount
            + " and the fees to "
            + terms.payee()
            + (terms.memo().isEmpty() ? "." : ", for \"" + terms.memo() + "\"."));
    send(node, asset, params);
  }

  private void send(NodeClient node, Assets.Known asset, ObjectNode params) {
    params.put("waitSeconds", wait.toSeconds());
    JsonNode result =
        Shortfall.statedIn(
            asset.unit(), () -> id.call(params, once -> node.call("pay_send", once)));
    PaymentView payment = new PaymentView(result, node.assets());
    report(result, () -> print(payment.details()));
    switch (payment.text("status")) {
      case "succeeded" -> {}
      case "pending" ->
          throw new CommandFailure(
              "the payment is still pending and may yet succeed, so do not pay again: follow it"
                  + " with `sluice payments "
                  + payment.text("paymentId")
                  + "`");
      default ->
          throw new CommandFailure(
              "the payment failed: "
                  + payment.failure()
                  + Advice.after(Reason.valueOf(result.at("/failure/reason").asText()))
                      .map(". "::concat)
                      .orElse(""));
    }
  }
}
