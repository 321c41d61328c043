package io.sluice.hub.payment;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceTable;
import io.sluice.persistence.history.TicketTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.Invoice;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Sells single requests. A proof is the invoice's secret, which shows payment, and its ticket,
 * which no hub has seen.
 */
public record Tickets(Database database, Invoices invoices) {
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
    return database.write(
        handle -> {
          boolean covers =
              InvoiceTable.find(handle, hash)
                  .map(row -> row.invoice().terms())
                  .filter(paid -> paid.asset().equals(asset) && !price.exceeds(paid.amount()))
                  .isPresent();
          if (!covers) {
            throw Reason.INVALID_PROOF.exception(
                "the payment does not cover this resource's price");
          }
          return TicketTable.spend(handle, hash, request)
              .orElseThrow(
                  () -> Reason.PROOF_SPENT.exception("the payment has bought its request already"));
        });
  }

  /** Lets the proof be used again, if this request has it. */
  public CompletableFuture<Boolean> giveBack(LockHash hash, String request) {
    return database.write(
        handle ->
            InvoiceTable.find(handle, hash).isPresent()
                && TicketTable.giveBack(handle, hash, request));
  }
}
