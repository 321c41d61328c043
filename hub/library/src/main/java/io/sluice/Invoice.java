package io.sluice;

import io.sluice.api.invoice.CancelInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.RefundInvoice;
import io.sluice.api.invoice.SettleInvoice;
import io.sluice.api.payment.CancelRefund;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A request to be paid, signed by this peer, at one moment. */
public final class Invoice {
  private final InvoiceInfo info;
  private final Peer peer;
  private final Currencies currencies;

  Invoice(InvoiceInfo info, Peer peer, Currencies currencies) {
    this.peer = peer;
    this.info = info;
    this.currencies = currencies;
  }

  /** Returns the text to give to the payer. */
  public String text() {
    return info.invoice();
  }

  /**
   * Returns its hash. The {@link Payment} for it has the same, unless its payer picks the amount.
   */
  public String lockHash() {
    return info.lockHash().toString();
  }

  /** Returns what it asks for. If its payer is to pick that, it is zero until one has. */
  public Money amount() {
    return currencies.of(
        info.chainId(), info.assetId(), Objects.requireNonNullElse(info.amount(), Amount.ZERO));
  }

  /** Returns whether it had been paid when it was read. */
  public boolean isPaid() {
    return info.status() == InvoiceInfo.Status.PAID;
  }

  /**
   * Returns whether a payment was waiting for {@link #settle} or {@link #cancel} when it was read.
   */
  public boolean isHeld() {
    return info.status() == InvoiceInfo.Status.HELD;
  }

  /** Returns the application's id for the order, if it gave one. */
  public Optional<String> reference() {
    return Optional.ofNullable(info.reference());
  }

  /** Returns the link to its checkout page, if the peer has that on. */
  public Optional<String> checkoutUrl() {
    return Optional.ofNullable(info.checkoutUrl());
  }

  /** Takes the held payment, and gives the invoice as it then stands. Deliver once it is paid. */
  public CompletableFuture<Invoice> settle() {
    return peer.call(new SettleInvoice(info.lockHash())).thenApply(this::changedTo);
  }

  /** Refuses any payment from now on, and gives a held one back. It fails if one came first. */
  public CompletableFuture<Invoice> cancel() {
    return peer.call(new CancelInvoice(info.lockHash())).thenApply(this::changedTo);
  }

  /**
   * Pays all that is left of it back, if its payer has allowed that. The fee comes on top. A refund
   * that is given as pending goes on by itself, and repeating the id never refunds twice.
   */
  public CompletableFuture<Payment> refund(String paymentId) {
    return refund(new RefundInvoice(info.lockHash()), paymentId);
  }

  /** Pays this much of it back, in the same way. */
  public CompletableFuture<Payment> refund(Money amount, String paymentId) {
    return refund(
        new RefundInvoice(info.lockHash()).withAmount(amount.inAssetOf(amount())), paymentId);
  }

  /** Ends the refund with this id while it waits. It fails if that is paid, or still may be. */
  public CompletableFuture<Payment> cancelRefund(String paymentId) {
    return peer.call(new CancelRefund(new PaymentId(paymentId)))
        .thenApply(refund -> new Payment(refund, currencies));
  }

  /** Returns all of it, as the typed API gives it. */
  public InvoiceInfo info() {
    return info;
  }

  @Override
  public String toString() {
    return text();
  }

  private CompletableFuture<Payment> refund(RefundInvoice request, String paymentId) {
    return peer.callOnce(request, paymentId).thenApply(refund -> new Payment(refund, currencies));
  }

  private Invoice changedTo(InvoiceInfo now) {
    return new Invoice(now, peer, currencies);
  }
}
