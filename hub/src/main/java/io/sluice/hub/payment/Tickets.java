package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceTable;
import io.sluice.persistence.history.TicketTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.Invoice;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Sells single requests. A proof is the invoice's secret and its ticket, which no hub has seen. The
 * secret shows only that we asked to be paid, so it counts once the invoice is paid.
 */
public record Tickets(Database database, Invoices invoices, Channels channels) {
  /** An invoice, and the ticket that ties it to a resource. */
  public record Offer(Invoice invoice, Bytes32 ticket) {}

  /** What a buyer shows. */
  public record Proof(Secret preImage, Bytes32 ticket) {}

  /** It stores nothing. */
  public Offer offer(String resource, Asset asset, Amount price, String memo, Duration life) {
    Invoice invoice = invoices.derive(asset, price, memo, life);
    return new Offer(invoice, invoices.key().ticketFor(invoice.terms().hash(), resource));
  }

  /**
   * Spends a proof on a request, durably, and gives how many requests have had it. The same request
   * may ask again.
   */
  public CompletableFuture<Integer> spend(
      Proof proof, String resource, Asset asset, Amount price, String request) {
    LockHash hash = proof.preImage().hash();
    if (!MessageDigest.isEqual(
        invoices.key().ticketFor(hash, resource).toBytes(), proof.ticket().toBytes())) {
      throw Reason.INVALID_PROOF.exception("the proof is not one of a payment for this resource");
    }
    return invoices
        .get(hash, channels)
        .exceptionally(
            error -> {
              throw RefusedException.in(error)
                      .filter(refusal -> refusal.reason() == Reason.UNKNOWN_INVOICE)
                      .isPresent()
                  ? notCovered()
                  : new CompletionException(error.getCause());
            })
        .thenCompose(
            issued -> {
              requirePaid(issued, asset, price);
              return database.write(
                  handle ->
                      TicketTable.spend(handle, hash, request)
                          .orElseThrow(
                              () ->
                                  Reason.PROOF_SPENT.exception(
                                      "the payment has bought its request already")));
            });
  }

  /** Lets the proof be used again, if this request has it. */
  public CompletableFuture<Boolean> giveBack(LockHash hash, String request) {
    return database.write(
        handle ->
            InvoiceTable.find(handle, hash).isPresent()
                && TicketTable.giveBack(handle, hash, request));
  }

  private static void requirePaid(Invoices.Issued issued, Asset asset, Amount price) {
    InvoiceTerms terms = issued.invoice().terms();
    if (!terms.asset().equals(asset) || price.exceeds(terms.amount())) {
      throw notCovered();
    }
    if (issued.status() == Invoices.Status.OPEN) {
      throw Reason.NOT_SETTLED.exception("the payment has yet to be settled; its proof stays good");
    }
    if (issued.status() != Invoices.Status.PAID) {
      throw Reason.INVALID_PROOF.exception("the payment was never settled");
    }
  }

  private static RefusedException notCovered() {
    return Reason.INVALID_PROOF.exception("the payment does not cover this resource's price");
  }
}
