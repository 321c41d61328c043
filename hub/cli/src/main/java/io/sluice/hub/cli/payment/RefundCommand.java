package io.sluice.hub.cli.payment;

import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.InvoiceRefunds;
import io.sluice.api.invoice.RefundInvoice;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "refund",
    description = "Pay all or part of a payment back, to a payer who has allowed it.")
public final class RefundCommand extends DataCommand {
  @Parameters(index = "0", paramLabel = "INVOICE", description = InvoiceName.DESCRIPTION)
  private String name = "";

  @Parameters(
      index = "1..2",
      arity = "0..2",
      hideParamSyntax = true,
      paramLabel = "[AMOUNT]",
      description = "What the payer gets, such as 5 USDC. Default: all that is left.")
  private List<String> words = new ArrayList<>();

  @Option(
      names = "--max-fee",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description = "The most that hubs may charge on top. Default: a hundredth of the amount.")
  private @Nullable TypedAmount maxFee;

  @Mixin private final IdOption id = new IdOption();
  @Mixin private final Consent consent = new Consent();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    InvoiceInfo invoice = node.call(new GetInvoice(InvoiceName.find(node, name)));
    Assets.Known asset =
        node.assets()
            .find(invoice.chainId(), invoice.assetId())
            .orElseThrow(
                () -> new CommandFailure("the node no longer carries the invoice's asset"));
    Optional<Amount> amount =
        Optional.of(String.join(" ", words))
            .filter(typed -> !typed.isEmpty())
            .map(typed -> parseArgument(() -> TypedAmount.parse(typed).in(asset)));
    InvoiceRefunds refunds = invoice.refunds();
    // Otherwise the node says why there is none.
    if (refunds != null) {
      consent.require(
          this,
          "Refund %s of the invoice %s, and pay the fees."
              .formatted(
                  asset.unit().format(amount.orElse(refunds.refundableAmount()).units()),
                  invoice.memo().isEmpty() ? invoice.lockHash() : "\"" + invoice.memo() + "\""));
    }
    RefundInvoice request =
        new RefundInvoice(invoice.lockHash())
            .withAmount(amount.orElse(null))
            .withMaxFee(TypedAmount.ifGiven(maxFee, asset, this));
    PaymentInfo refund = id.call(request, node::call);
    PaymentView view = new PaymentView(refund, node.assets());
    report(refund, () -> print(view.details()));
    if (refund.status() == PaymentInfo.Status.PENDING) {
      note(
          "The node goes on trying by itself, so do not refund again. Follow it with `sluice payments "
              + refund.paymentId()
              + "`, or end it with `sluice cancel-refund "
              + refund.paymentId()
              + "`.");
    } else {
      view.requireSucceeded();
    }
  }
}
