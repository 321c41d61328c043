package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.TicketTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Sells single requests. A proof is the invoice's secret and its ticket, which no hub has seen. The
 * secret shows only that we asked to be paid, so it counts once the invoice is paid.
 */
public record PaywallProofs(Database database, Invoices invoices, Channels channels, Clock clock) {
  /** An invoice, and the ticket that ties it to a resource. */
  public record Offer(SignedInvoice invoice, Bytes32 ticket) {}

  /** What a buyer shows. */
  public record Proof(Secret preImage, Bytes32 ticket) {}

  /**
   * A proof with a request.
   *
   * @param uses how many requests have had it, this one too
   * @param last whether it has come back as often as it should
   */
  public record Use(int uses, boolean last) {}

  /** Another resource that a proof is good for, when it is shown with this ticket. */
  public record Redirect(String resource, Bytes32 ticket) {}

  /** It stores nothing. */
  public Offer offer(String resource, Asset asset, Amount price, String memo, Duration life) {
    SignedInvoice invoice = invoices.derive(asset, price, memo, life);
    return new Offer(invoice, invoices.key().ticketFor(invoice.terms().hash(), resource));
  }

  /**
   * Gives a proof to a request, durably. The same request may ask again, which renews a loan.
   *
   * @param term after which the proof comes back, unless it is confirmed; null to spend it at once
   */
  public CompletableFuture<Use> redeem(
      Proof proof,
      String resource,
      Asset asset,
      Amount price,
      String request,
      @Nullable Duration term) {
    LockHash hash = proof.preImage().hash();
    return requireTicket(hash, proof.ticket(), resource)
        .thenCompose(good -> invoiceOf(hash))
        .thenCompose(
            issued -> {
              requirePaid(issued, asset, price);
              return database.write(handle -> take(handle, hash, request, term));
            });
  }

  /** Spends the proof that this request has borrowed. False unless it has it. */
  public CompletableFuture<Boolean> confirm(LockHash hash, String request) {
    return database.write(handle -> TicketTable.confirm(handle, hash, request));
  }

  /**
   * Lets the proof be used again, if this request has it.
   *
   * @param unused whether the request is left out of the count of uses
   */
  public CompletableFuture<Boolean> giveBack(
      LockHash hash, String request, boolean unused, @Nullable Redirect redirect) {
    var invoice = invoices.query(hash);
    return database.write(
        handle -> {
          boolean had =
              invoice.withHandle(handle).isPresent()
                  && TicketTable.giveBack(handle, hash, request, unused);
          if (had && redirect != null) {
            TicketTable.setRedirect(handle, hash, macOf(hash, redirect));
          }
          return had;
        });
  }

  private Use take(Handle handle, LockHash hash, String request, @Nullable Duration term) {
    Instant now = clock.instant();
    TicketTable.Holder holder =
        TicketTable.take(handle, hash, request, now, term == null ? null : now.plus(term));
    if (request.equals(holder.request())) {
      return new Use(holder.uses(), holder.uses() > TicketTable.MOST_RETURNS);
    }
    throw holder.lent()
        ? Reason.PROOF_IN_USE.exception("another request has the proof just now")
        : Reason.PROOF_SPENT.exception("the payment has bought its request already");
  }

  private CompletableFuture<Void> requireTicket(LockHash hash, Bytes32 ticket, String resource) {
    if (isSame(invoices.key().ticketFor(hash, resource), ticket)) {
      return CompletableFuture.completedFuture(null);
    }
    Bytes32 shown = macOf(hash, new Redirect(resource, ticket));
    return database
        .read(handle -> TicketTable.redirectOf(handle, hash))
        .thenAccept(
            stored -> {
              if (stored.filter(mac -> isSame(mac, shown)).isEmpty()) {
                throw Reason.INVALID_PROOF.exception(
                    "the proof is not one of a payment for this resource");
              }
            });
  }

  /** It is under the invoice key, so a new key voids it as it does every ticket. */
  private Bytes32 macOf(LockHash hash, Redirect redirect) {
    return invoices.key().ticketFor(hash, redirect.ticket() + " " + redirect.resource());
  }

  private static boolean isSame(Bytes32 one, Bytes32 other) {
    return MessageDigest.isEqual(one.toBytes(), other.toBytes());
  }

  private CompletableFuture<Invoices.Issued> invoiceOf(LockHash hash) {
    return invoices
        .get(hash, channels)
        .exceptionally(
            error -> {
              throw RefusedException.in(error)
                      .filter(refusal -> refusal.reason() == Reason.UNKNOWN_INVOICE)
                      .isPresent()
                  ? notCovered()
                  : new CompletionException(error.getCause());
            });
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
