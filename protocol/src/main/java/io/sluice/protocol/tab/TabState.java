package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A tab as the seller's node stores it.
 *
 * @param firstPayment the hash of the invoice that opened it
 * @param lastHold the number of the newest hold, so that no number comes twice
 */
public record TabState(
    Bytes32 id,
    Asset asset,
    LockHash firstPayment,
    Instant openedAt,
    TabStatus status,
    Instant usedAt,
    Sums sums,
    UsedCounters used,
    List<Hold> holds,
    long lastHold) {
  /**
   * Totals for the tab's life.
   *
   * @param rest what was left at its close, and was paid in later
   * @param returning the part of the rest whose refund may not have been ordered yet
   * @param returned what refunds were ordered for
   */
  public record Sums(
      Amount paid, Amount charged, long requests, Amount rest, Amount returning, Amount returned) {
    public Amount balance() {
      return paid.minus(charged).minus(rest);
    }
  }

  /**
   * One paywall's right to charge the tab.
   *
   * @param sequence of the newest report that counted
   * @param charged in all under this hold, as are the requests
   * @param alone whether the paywall admits requests by itself, so that no other may
   */
  public record Hold(
      long number,
      String holder,
      long sequence,
      Amount charged,
      long requests,
      Amount reserved,
      boolean alone) {}

  public Optional<Hold> holdOf(String holder) {
    return holds.stream().filter(hold -> hold.holder().equals(holder)).findAny();
  }

  /** When the node next has work with it unasked, if ever. */
  public Optional<Instant> dueAt() {
    return switch (status) {
      case OPEN -> Optional.of(usedAt.plus(TabIds.idleTimeOf(id)));
      case CLOSING -> Optional.of(usedAt);
      case CLOSED -> Optional.of(usedAt).filter(time -> !sums.returning().isZero());
      case UNPAID, UNKNOWN -> Optional.empty();
    };
  }

  public TabState with(TabStatus next) {
    return new TabState(
        id, asset, firstPayment, openedAt, next, usedAt, sums, used, holds, lastHold);
  }

  TabState with(Sums next) {
    return new TabState(
        id, asset, firstPayment, openedAt, status, usedAt, next, used, holds, lastHold);
  }

  TabState with(UsedCounters next) {
    return new TabState(
        id, asset, firstPayment, openedAt, status, usedAt, sums, next, holds, lastHold);
  }

  TabState usedAt(Instant now) {
    return new TabState(
        id, asset, firstPayment, openedAt, status, now, sums, used, holds, lastHold);
  }

  TabState keeping(Predicate<Hold> keep) {
    List<Hold> kept = holds.stream().filter(keep).toList();
    return new TabState(
        id, asset, firstPayment, openedAt, status, usedAt, sums, used, kept, lastHold);
  }

  TabState without(String holder) {
    return keeping(hold -> !hold.holder().equals(holder));
  }

  /** It replaces the holder's earlier one. */
  TabState with(Hold hold) {
    List<Hold> next =
        Stream.concat(without(hold.holder()).holds().stream(), Stream.of(hold)).toList();
    return new TabState(
        id,
        asset,
        firstPayment,
        openedAt,
        status,
        usedAt,
        sums,
        used,
        next,
        Math.max(lastHold, hold.number()));
  }
}
