package io.sluice.protocol.invoice;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The time that a node with old data has forgotten. What it may have done then is unknown, and is
 * never taken as not done.
 *
 * @param until when it last found its data to be old
 */
public record LostTime(Instant until) {
  /** For a node that has never lost data. */
  public static final LostTime NONE = new LostTime(Instant.EPOCH);

  private static final Pattern UUID_7 =
      Pattern.compile(
          "(\\p{XDigit}{8})-(\\p{XDigit}{4})-7\\p{XDigit}{3}-\\p{XDigit}{4}-\\p{XDigit}{12}");

  /**
   * Refuses an invoice that the node has no payment for, but may have paid in the lost time. A hub
   * that knows its secret could keep a second payment.
   */
  public Optional<Failure> refusalOf(InvoiceTerms invoice) {
    return mayCover(IssueTime.of(invoice))
        ? Optional.of(
            Reason.HISTORY_LOST.because(
                "the invoice is from before this node's loss of data at "
                    + until.truncatedTo(ChronoUnit.SECONDS)
                    + ", so it may be paid: ask the payee, who can make a new one"))
        : Optional.empty();
  }

  /**
   * For an idempotency key that the node does not know.
   *
   * @param earliestUse when the channel that the call names was opened, or else the epoch
   * @param clockShift how far the node's clock is ahead of its callers', as on a devnet
   */
  public Optional<Failure> refusalOf(String key, Instant earliestUse, Duration clockShift) {
    return mayCover(earliestUse) && mayCover(timeIn(key).plus(clockShift))
        ? Optional.of(
            Reason.HISTORY_LOST.because(
                "the id "
                    + key
                    + " may have been used before this node's loss of data at "
                    + until.truncatedTo(ChronoUnit.SECONDS)
                    + ". If the call is new, give it a new UUID of version 7 as its id, or no id"))
        : Optional.empty();
  }

  public boolean mayCover(Instant time) {
    return !equals(NONE) && !time.isAfter(until);
  }

  private static Instant timeIn(String key) {
    Matcher uuid = UUID_7.matcher(key);
    return Instant.ofEpochMilli(
        uuid.matches() ? Long.parseLong(uuid.group(1) + uuid.group(2), 16) : 0);
  }
}
