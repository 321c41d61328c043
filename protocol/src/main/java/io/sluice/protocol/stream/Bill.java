package io.sluice.protocol.stream;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Amount;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * The running total of a stream.
 *
 * @param invoice for the part of the total that is unpaid; null once nothing is asked for
 * @param last whether no other will follow
 */
public record Bill(Usage usage, Amount total, @Nullable SignedInvoice invoice, boolean last) {
  public static final Bill NONE = new Bill(Usage.NONE, Amount.ZERO, null, false);

  private static final Comparator<Bill> ORDER =
      Comparator.comparing(Bill::total)
          .thenComparingLong(bill -> bill.usage.seconds())
          .thenComparing(Bill::last)
          .thenComparing(bill -> !bill.isOpen());

  public boolean isOpen() {
    return invoice != null;
  }

  /** Whether it says that the provider wants nothing more. */
  public boolean endsStream() {
    return last && !isOpen();
  }

  public Bill withoutInvoice() {
    return new Bill(usage, total, null, last);
  }

  /** Whether this bill comes after another. Hubs may repeat and reorder bills. */
  public boolean follows(Bill other) {
    return ORDER.compare(this, other) > 0 && !(other.last && isOpen());
  }
}
