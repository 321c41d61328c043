package io.sluice.hub.cli.payment;

import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.InvoiceInfo;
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

@Command(name = "invoice", description = "Make an invoice for someone else to pay.")
public final class InvoiceCommand extends DataCommand {
  @Parameters(
      arity = "1..2",
      paramLabel = "AMOUNT",
      hideParamSyntax = true,
      description = "Such as 20 TST.")
  private List<String> words;

  @Option(names = "--memo", paramLabel = "TEXT", description = "What it is for.")
  private @Nullable String memo;

  @Option(
      names = "--expiry",
      paramLabel = "DURATION",
      description = "How long it can be paid, such as 10m.")
  private @Nullable Duration expiry;

  @Option(
      names = "--qr",
      negatable = true,
      description = "Draw a QR code on standard error. Default: at a terminal.")
  private @Nullable Boolean qr;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    TypedAmount typed = parseArgument(() -> TypedAmount.parse(String.join(" ", words)));
    NodeClient node = new NodeClient(home());
    Assets.Known asset = node.assets().named(typed.symbol(), chain.id);
    InvoiceInfo invoice =
        node.call(
            new CreateInvoice(parseArgument(() -> typed.in(asset)), asset.assetId())
                .withChainId(asset.chainId())
                .withMemo(memo)
                .withExpirySeconds(expiry));
    if (Objects.requireNonNullElse(qr, terminal().isPresent() && !wantsJson())) {
      noteImage(QrCode.lines(invoice.invoice()));
    }
    report(invoice, () -> print(invoice.invoice()));
    if (node.info().channels() == 0) {
      note("The node has no channel, so this invoice names no hub to pay it through.");
    }
  }
}
