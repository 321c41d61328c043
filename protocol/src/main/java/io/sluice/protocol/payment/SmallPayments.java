package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * Bounds what strangers can make a payee keep by paying its addresses next to nothing. Settled
 * payments are counted by the digits of their amount, so to stop those of one size a stranger has
 * to pay as many of about that size. It is only in memory, and not safe for two threads.
 */
public final class SmallPayments {
  static final int MOST_A_DAY = 5_000;

  private static final int DECIMALS_OF_A_HUNDREDTH = 2;
  private static final Failure TOO_MANY =
      Reason.LIMIT_EXCEEDED.because(
          "the payee takes no more payments of this size today: pay ten times as much, or tomorrow");

  private final Map<Size, Integer> counts = new HashMap<>();
  private long day;

  private record Size(Asset asset, int digits) {
    static Size of(InvoiceState invoice) {
      return new Size(invoice.invoice().terms().asset(), invoice.amount().toString().length());
    }
  }

  /** Only payments below a hundredth of a token are limited. */
  public static boolean isSmall(Amount amount, int decimals) {
    return amount.toString().length() <= decimals - DECIMALS_OF_A_HUNDREDTH;
  }

  /** Counts an invoice that has just changed, if a payment to an address has settled it. */
  public void count(InvoiceState changed, Instant now) {
    if (changed.stage() == InvoiceState.Stage.PAID && changed.isOfAddress()) {
      today(now).merge(Size.of(changed), 1, Integer::sum);
    }
  }

  /** The answer to a lock that has no stored invoice, if it is one small payment too many. */
  public Optional<InvoiceDecision> refusalOf(InvoiceInput input, Instant now) {
    if (!(input instanceof InvoiceInput.FromPayer claim)
        || !claim.small()
        || today(now).getOrDefault(Size.of(derivedIn(claim.asking())), 0) < MOST_A_DAY) {
      return Optional.empty();
    }
    // A part may be refused only for a cause that lasts, so it waits for its deadline.
    return Optional.of(
        claim.asking() instanceof InvoiceInput.PartClaim
            ? InvoiceDecision.NOTHING
            : InvoiceDecision.refuse(TOO_MANY));
  }

  private static InvoiceState derivedIn(InvoiceInput.Asking asking) {
    return Objects.requireNonNull(
        asking instanceof InvoiceInput.PartClaim part
            ? part.derived()
            : ((InvoiceInput.Claim) asking).derived());
  }

  private Map<Size, Integer> today(Instant now) {
    long today = LocalDate.ofInstant(now, ZoneOffset.UTC).toEpochDay();
    if (today != day) {
      counts.clear();
      day = today;
    }
    return counts;
  }
}
