package io.sluice.hub.cli.payment;

import io.sluice.api.invoice.CancelInvoice;
import io.sluice.api.invoice.DecodeInvoice;
import io.sluice.api.invoice.DecodedInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.SettleInvoice;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The subcommands of {@code invoice}. */
final class InvoiceActions {
  private InvoiceActions() {}

  @Command(name = "decode", description = "Show what an invoice asks for, without paying it.")
  static final class Decode extends DataCommand {
    @Parameters(
        arity = "1..*",
        paramLabel = "INVOICE",
        hideParamSyntax = true,
        description = "Anyone's invoice.")
    private List<String> words;

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      DecodedInvoice terms = node.call(new DecodeInvoice(String.join(" ", words)));
      report(terms, () -> print(InvoiceView.details(terms, node.assets())));
    }
  }

  @Command(name = "settle", description = "Take the payment that an invoice holds.")
  static final class Settle extends DataCommand {
    @Mixin private final InvoiceName name = new InvoiceName();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      InvoiceInfo invoice = node.call(new SettleInvoice(name.find(node)));
      report(invoice, () -> print(InvoiceView.details(invoice, node.assets())));
      if (invoice.status() != InvoiceInfo.Status.PAID) {
        throw new CommandFailure(
            "the invoice is not paid yet, so do not deliver: follow it with `sluice invoices "
                + invoice.lockHash()
                + "`");
      }
    }
  }

  @Command(
      name = "cancel",
      description = "Refuse any payment of an invoice, and give a held one back.")
  static final class Cancel extends DataCommand {
    @Mixin private final InvoiceName name = new InvoiceName();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      InvoiceInfo invoice = node.call(new CancelInvoice(name.find(node)));
      report(invoice, () -> print(InvoiceView.details(invoice, node.assets())));
    }
  }
}
