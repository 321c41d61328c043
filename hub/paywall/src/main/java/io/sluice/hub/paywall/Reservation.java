package io.sluice.hub.paywall;

import io.sluice.protocol.value.Amount;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.http.HttpFields;
import org.jspecify.annotations.Nullable;

/**
 * The funds that are set aside for one request. Exactly one call of {@link #charge}, {@link
 * #giveBack} or {@link #giveBackUnused} ends it, perhaps while an {@link #extendTo} still waits. No
 * amount is above the request's price. No method may block, and no future may fail.
 */
interface Reservation {
  /** For the service: the hash of the invoice that paid for the request, or that opened its tab. */
  String PAYMENT_HEADER = "Sluice-Payment";

  /** For the service: the id of the request's tab. */
  String TAB_HEADER = "Sluice-Tab";

  /** Adds the headers above. Whatever the buyer sent under such names is gone by then. */
  void addServiceHeaders(HttpFields.Mutable headers);

  /**
   * Adds the headers of an answer that is charged. If the service then breaks off, the reservation
   * is given back all the same.
   *
   * @param cost null if it is not known yet: a trailer or a stream's reports will name it
   */
  void addReceipt(HttpFields.Mutable headers, @Nullable Amount cost);

  /** Adds the headers of an answer that is not charged. */
  void addNoCharge(HttpFields.Mutable headers);

  /**
   * Charges a stream as it goes, up to this total. The stream waits for the result, so a scheme may
   * wait a short time for a top-up. One call is under way at a time, and the totals only grow.
   *
   * @return false if the buyer has stopped paying, which ends the stream at its earlier total
   */
  CompletableFuture<Boolean> extendTo(Amount total);

  /** Charges this much in all, which may be zero, and frees the rest. */
  CompletableFuture<Void> charge(Amount total);

  /**
   * Frees all that {@link #extendTo} has not charged, after the service failed or gave a status
   * that is not charged. The buyer hears of such a status only once the future is complete.
   *
   * @param location the answer's header of that name
   */
  CompletableFuture<Void> giveBack(int status, @Nullable String location);

  /** Frees all, for a request that never reached the service. */
  CompletableFuture<Void> giveBackUnused();

  /** Runs the action, which does not block, if the buyer stops paying while a stream is open. */
  default void whenStopped(Runnable action) {}

  /** Whether any answer is charged, since the payment has been given back too often. */
  default boolean isLastTry() {
    return false;
  }
}
