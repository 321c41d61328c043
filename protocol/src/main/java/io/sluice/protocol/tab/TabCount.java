package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * A buyer's own count of a tab. It believes the seller only up to what its requests allowed, so a
 * seller that claims more gets no more top-ups. It is not safe for several threads.
 */
public final class TabCount {
  private BigInteger paid;
  private BigInteger credited = BigInteger.ZERO;
  private BigInteger allowed;
  private BigInteger told = BigInteger.ZERO;
  private BigInteger reserved = BigInteger.ZERO;

  /** The likely cost of all requests that have ended. */
  private BigInteger ended = BigInteger.ZERO;

  /** What the seller's newest figure adds to that, or takes from it. */
  private BigInteger correction = BigInteger.ZERO;

  private long marks;
  private long newestHeard;

  /** The moment at which something was sent. Its answer knows of all that had ended by then. */
  public record Mark(long number, BigInteger ended) {}

  /**
   * One try of a request.
   *
   * @param price what the seller is expected to reserve for it
   */
  public record Try(Amount limit, Amount price, Mark sent) {}

  /** Both are zero for a new tab. */
  public TabCount(Amount paid, Amount spent) {
    this.paid = paid.units();
    this.allowed = spent.units();
  }

  public Amount paid() {
    return new Amount(paid);
  }

  /** What the seller has named, as far as the requests allowed it. */
  public Amount spent() {
    return Amount.clamped(allowed.min(told).min(paid));
  }

  /** What the seller could keep: all that was paid, less what is surely spent. */
  public Amount atRisk() {
    return paid().minus(spent());
  }

  /** What the seller must return even if it has charged all that was allowed. */
  public Amount surelyLeft() {
    return Amount.clamped(paid.subtract(allowed));
  }

  /** What is likely to be free for further requests. */
  public Amount free() {
    return Amount.clamped(credited.subtract(ended.add(correction).max(told)).subtract(reserved));
  }

  public Amount reserved() {
    return Amount.clamped(reserved);
  }

  /** The most that may be paid in now, if the tab is to hold no more than this. */
  public Amount roomBelow(Amount cap) {
    return Amount.clamped(cap.units().subtract(atRisk().units()));
  }

  /** Call it before the payment starts. */
  public void pay(Amount amount) {
    paid = paid.add(amount.units());
  }

  public void onPaymentFailed(Amount amount) {
    paid = paid.subtract(amount.units());
  }

  public void onCredited(Amount total) {
    credited = credited.max(total.units().min(paid));
  }

  public Mark mark() {
    return new Mark(++marks, ended);
  }

  public Try begin(Amount limit, Amount price) {
    allowed = allowed.add(limit.units());
    reserved = reserved.add(price.units());
    return new Try(limit, price, mark());
  }

  /** The seller has named the tab's total, in the answer to what was sent then. */
  public void onTold(Mark sent, Amount charged) {
    told = told.max(charged.units());
    if (sent.number() > newestHeard) {
      newestHeard = sent.number();
      correction = charged.units().subtract(sent.ended());
    }
  }

  /** {@code cost} is null if it is not known. */
  public void end(Try done, @Nullable Amount cost) {
    BigInteger limit = done.limit().units();
    reserved = reserved.subtract(done.price().units());
    ended = ended.add((cost == null ? done.price() : cost).units().min(limit));
    if (cost != null) {
      allowed = allowed.subtract(limit).add(cost.units().min(limit));
    }
  }
}
