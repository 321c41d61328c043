package io.sluice.hub.cli.payment;

import io.sluice.api.Request;
import io.sluice.api.invoice.GetInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.ListInvoices;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "invoices", description = "List invoices, newest first, or show one in full.")
public final class InvoicesCommand extends DataCommand {
  @Parameters(arity = "0..1", paramLabel = "INVOICE", description = InvoiceName.DESCRIPTION)
  private @Nullable String name;

  @Option(
      names = "--status",
      paramLabel = "STATUS",
      description = "open, held, paid, expired, cancelled or unknown.")
  private @Nullable String status;

  @Option(
      names = "--reference",
      paramLabel = "ID",
      description = "Only the one with this reference.")
  private @Nullable String reference;

  @Option(
      names = "--search",
      paramLabel = "TEXT",
      description = "Part of a memo or a reference, or the start of a lock hash.")
  private @Nullable String search;

  @Option(names = "--limit", paramLabel = "COUNT", description = "How many. Default: 50.")
  private int limit = 50;

  @Override
  public void run() {
    if (limit < 1) {
      throw wrongUsage("--limit must be 1 or more");
    }
    NodeClient node = new NodeClient(home());
    if (name != null) {
      InvoiceInfo invoice = node.call(new GetInvoice(InvoiceName.find(node, name)));
      report(invoice, () -> print(InvoiceView.details(invoice, node.assets())));
      return;
    }
    ListInvoices first =
        new ListInvoices()
            .withStatus(ApiText.parseIfGiven("status", status, InvoiceInfo.Status.class))
            .withReference(reference)
            .withSearch(search)
            .withLimit(Math.min(limit, Request.MAX_PAGE - 1) + 1);
    List<InvoiceInfo> found =
        node.list(first, last -> first.withAfter(last.lockHash())).limit(limit + 1L).toList();
    List<InvoiceInfo> shown = found.subList(0, Math.min(limit, found.size()));
    report(
        shown,
        () -> {
          if (shown.isEmpty()) {
            print("No invoices.");
          } else {
            print(InvoiceView.table(shown, node.assets()));
          }
        });
    if (found.size() > limit) {
      note("These are the newest " + limit + ". Raise --limit for more.");
    }
  }
}
