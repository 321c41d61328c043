package io.sluice.protocol.stream;

import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One side of a stream, as it is stored.
 *
 * @param counted by this side
 * @param bill the latest that the provider has issued, or the consumer has accepted
 * @param fees what the consumer has paid the hubs
 * @param ceiling the highest total that the consumer has told the provider it can pay
 * @param consumer only of use to the provider
 */
public record StreamState(
    Agreement agreement,
    Usage counted,
    Bill bill,
    Amount paid,
    Amount fees,
    Amount ceiling,
    ConsumerCount consumer,
    @Nullable Closed closed) {
  /** How long a closed stream's last bills can still be paid. */
  private static final Duration SETTLING_TIME = Duration.ofHours(1);

  /**
   * Nothing more is served.
   *
   * @param settled nor is anything more paid
   */
  public record Closed(CloseReason reason, Instant at, boolean settled) {}

  public static StreamState opened(Agreement agreement, Amount ceiling) {
    return new StreamState(
        agreement,
        Usage.NONE,
        Bill.NONE,
        Amount.ZERO,
        Amount.ZERO,
        ceiling,
        ConsumerCount.UNKNOWN,
        null);
  }

  public StreamId id() {
    return agreement.id();
  }

  public OfferTerms terms() {
    return agreement.offer().terms();
  }

  public boolean isProvided() {
    return agreement.limits() == null;
  }

  public boolean isOpen() {
    return closed == null;
  }

  public boolean isSettled() {
    return closed != null && closed.settled();
  }

  public @Nullable CloseReason closeReason() {
    return closed == null ? null : closed.reason();
  }

  public boolean isTooLateToSettle(Instant now) {
    return closed != null && now.isAfter(closed.at().plus(SETTLING_TIME));
  }

  public StreamState withCounted(Usage usage) {
    return new StreamState(agreement, usage, bill, paid, fees, ceiling, consumer, closed);
  }

  public StreamState withBill(Bill next) {
    return new StreamState(agreement, counted, next, paid, fees, ceiling, consumer, closed);
  }

  public StreamState withCeiling(Amount next) {
    return new StreamState(agreement, counted, bill, paid, fees, next, consumer, closed);
  }

  public StreamState withConsumer(ConsumerCount next) {
    return new StreamState(agreement, counted, bill, paid, fees, ceiling, next, closed);
  }

  /** The state once the open bill is paid. */
  public StreamState afterPayment(Amount fee) {
    Amount amount = Objects.requireNonNull(bill.invoice()).terms().amount();
    return new StreamState(
        agreement,
        counted,
        bill.withoutInvoice(),
        paid.plus(amount),
        fees.plus(fee),
        ceiling,
        consumer,
        closed);
  }

  /** Closes the stream. One that is closed already keeps its reason. */
  public StreamState closedFor(CloseReason reason, Instant now) {
    return isOpen() ? withClosed(new Closed(reason, now, false)) : this;
  }

  /** Ends all payments of the stream. What is unpaid stays unpaid. */
  public StreamState settledFor(CloseReason reason, Instant now) {
    return withBill(new Bill(bill.usage(), bill.total(), null, true))
        .withClosed(new Closed(reason, closed == null ? now : closed.at(), true));
  }

  public StreamState settled() {
    Closed known = Objects.requireNonNull(closed);
    return settledFor(known.reason(), known.at());
  }

  StreamState withClosed(@Nullable Closed next) {
    return new StreamState(agreement, counted, bill, paid, fees, ceiling, consumer, next);
  }
}
