package io.sluice.hub.cli.payment;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.QrCode;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "invoice",
    description = "Make an invoice for someone else to pay.",
    subcommands = {
      InvoiceActions.Decode.class,
      InvoiceActions.Settle.class,
      InvoiceActions.Cancel.class
    })
public final class InvoiceCommand extends DataCommand {
  @Parameters(
      arity = "0..2",
      paramLabel = "AMOUNT",
      hideParamSyntax = true,
      description = "Such as 20 TST; or only the symbol, for the payer to pick the amount.")
  private List<String> words = List.of();

  @Option(names = "--memo", paramLabel = "TEXT", description = "What it is for.")
  private @Nullable String memo;

  @Option(
      names = "--expiry",
      paramLabel = "DURATION",
      description = "How long it can be paid, such as 10m.")
  private @Nullable Duration expiry;

  @Option(
      names = "--reference",
      paramLabel = "ID",
      description = "Your id for the order. A repeat with it gives the same invoice.")
  private @Nullable String reference;

  @Option(
      names = "--hold",
      description = "Hold a payment until `invoice settle` or `invoice cancel`, for up to a day.")
  private boolean hold;

  @Option(
      names = "--hold-for",
      paramLabel = "DURATION",
      description = "The same, for up to this long. Default channels allow about 30 hours.")
  private @Nullable Duration holdFor;

  @Option(
      names = "--return-url",
      paramLabel = "URL",
      description = "Where its checkout page leads back to.")
  private @Nullable String returnUrl;

  @Option(
      names = "--qr",
      negatable = true,
      description = "Draw a QR code on standard error. Default: at a terminal.")
  private @Nullable Boolean qr;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    if (words.isEmpty()) {
      throw wrongUsage("give an AMOUNT, such as 20 TST");
    }
    String text = String.join(" ", words);
    TypedAmount typed =
        text.matches("\\p{L}\\S*") ? null : parseArgument(() -> TypedAmount.parse(text));
    NodeClient node = new NodeClient(home());
    Assets.Known asset = node.assets().named(typed == null ? text : typed.symbol(), chain.id);
    InvoiceInfo invoice =
        node.call(
            new CreateInvoice(TypedAmount.ifGiven(typed, asset, this), asset.assetId())
                .withChainId(asset.chainId())
                .withMemo(memo)
                .withReference(reference)
                .withReturnUrl(returnUrl)
                .withHold(hold || holdFor != null)
                .withHoldSeconds(holdFor)
                .withExpirySeconds(expiry));
    if (Objects.requireNonNullElse(qr, terminal().isPresent() && !wantsJson())) {
      noteImage(QrCode.lines(invoice.invoice()));
    }
    report(invoice, () -> print(invoice.invoice()));
    if (invoice.checkoutUrl() != null && terminal().isPresent() && !wantsJson()) {
      note("Its checkout page is " + invoice.checkoutUrl());
    }
    if (invoice.status() != InvoiceInfo.Status.OPEN) {
      note(
          "This reference's invoice was made earlier, and is "
              + ApiText.of(invoice.status())
              + ".");
    } else if (node.info().channels() == 0) {
      note("The node has no channel, so this invoice names no hub to pay it through.");
    }
  }
}
