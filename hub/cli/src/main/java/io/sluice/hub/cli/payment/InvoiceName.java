package io.sluice.hub.cli.payment;

import io.sluice.api.Request;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.ListInvoices;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import picocli.CommandLine.Parameters;

/** One of the node's own invoices, by whatever its user has at hand. */
final class InvoiceName {
  static final String DESCRIPTION =
      "Its reference, its lock hash or the start of that, or its text.";

  private static final Pattern HASH_START = Pattern.compile("0x\\p{XDigit}{4,64}");

  @Parameters(paramLabel = "INVOICE", description = DESCRIPTION)
  private String name;

  LockHash find(NodeClient node) {
    return find(node, name);
  }

  static LockHash find(NodeClient node, String name) {
    if (name.length() > InvoiceState.Order.MAX_REFERENCE_BYTES) {
      return InvoiceText.parseAny(name).terms().hash();
    }
    List<InvoiceInfo> found = node.call(new ListInvoices().withReference(name));
    String start = name.strip().toLowerCase(Locale.ROOT);
    if (found.isEmpty() && HASH_START.matcher(start).matches()) {
      if (start.length() == 2 + 2 * Bytes32.LENGTH) {
        return LockHash.parse(start);
      }
      // A search also finds memos, which must not decide what is settled or cancelled.
      ListInvoices search = new ListInvoices().withSearch(start).withLimit(Request.MAX_PAGE);
      found =
          node.list(search, last -> search.withAfter(last.lockHash()))
              .filter(invoice -> invoice.lockHash().toString().startsWith(start))
              .limit(2)
              .toList();
    }
    if (found.size() > 1) {
      throw new CommandFailure("several invoices start with " + start + ": type more of the hash");
    }
    return found.stream()
        .findFirst()
        .orElseThrow(
            () ->
                Reason.UNKNOWN_INVOICE.exception(
                    "the node has no invoice with the reference or lock hash " + name))
        .lockHash();
  }
}
