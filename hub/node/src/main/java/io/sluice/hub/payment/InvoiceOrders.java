package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;

/** Turns an invoice or an address, and what its payer adds, into an order. */
public final class InvoiceOrders {
  private final LocalNode local;
  private final Chains chains;
  private final Addresses addresses;
  private final SecureRandom random = new SecureRandom();

  public InvoiceOrders(LocalNode local, Chains chains, Addresses addresses) {
    this.local = local;
    this.chains = chains;
    this.addresses = addresses;
  }

  /** For an invoice that names its amount. */
  public InvoiceOrder fixed(SignedInvoice invoice, PayLimits limits, boolean refundable) {
    if (!refundable) {
      return new InvoiceOrder(invoice, limits);
    }
    InvoiceTerms terms = invoice.terms();
    RefundNote note =
        RefundNote.of(invoice, addresses.forRefundsOf(terms.asset(), terms.hash()), random);
    return new InvoiceOrder(terms, limits, new InvoiceOrder.Refundable(note), null);
  }

  /** For one that does not, or an address. */
  public InvoiceOrder sealed(
      SignedInvoice request, Amount amount, String note, PayLimits limits, boolean refundable) {
    SealedPayment payment = SealedPayment.to(request, amount, note, Bytes32.random(random));
    return InvoiceOrder.of(
        request,
        refundable
            ? payment.withRefundTo(addresses.forRefundsOf(payment.asset(), payment.secret().hash()))
            : payment,
        limits,
        chains.likelyNow(limits.from().ledger(), local.now()));
  }
}
