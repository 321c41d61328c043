package io.sluice.hub.payment;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Address;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads invoices. It keeps recent payees' keys, as checking against a key costs less than finding
 * it.
 */
public final class InvoiceReader {
  private static final int MOST_KEYS = 1_024;

  private final Map<Address, PublicKey> keys = new ConcurrentHashMap<>();

  /** As {@link InvoiceText#parse}. */
  public SignedInvoice read(String text) {
    SignedInvoice invoice = InvoiceText.parseStored(text);
    Address payee = invoice.terms().payee();
    PublicKey known = keys.get(payee);
    if (known == null || !known.verifies(invoice.terms().digest(), invoice.signature())) {
      PublicKey found = InvoiceText.payeeKeyOf(invoice);
      if (keys.size() >= MOST_KEYS) {
        keys.clear();
      }
      keys.put(payee, found);
    }
    return invoice;
  }
}
