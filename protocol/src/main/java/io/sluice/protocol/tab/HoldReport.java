package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a paywall tells its node of one tab.
 *
 * @param hold {@link #NO_HOLD} to get one
 * @param charged in all under this hold, as are the requests
 * @param alone whether it wants to admit requests by itself
 * @param used null unless it has admitted some that the node may not know
 */
public record HoldReport(
    long hold,
    Amount charged,
    long requests,
    Amount reserved,
    boolean alone,
    @Nullable UsedCounters used,
    List<Ask> asks,
    boolean release) {
  public static final long NO_HOLD = 0;

  /** A request that the node is to admit. */
  public record Ask(long counter, Amount amount) {}

  /**
   * The node's answer.
   *
   * @param charged the tab's total, with this report
   * @param used null unless the hold is alone, and the report had none
   * @param answers one for each ask
   */
  public record Reply(
      TabStatus status,
      Amount paid,
      Amount charged,
      long hold,
      boolean alone,
      @Nullable UsedCounters used,
      List<Admission> answers) {}

  /** The answer for a tab that the node has not stored. */
  public Reply refused(TabStatus status) {
    return new Reply(
        status,
        Amount.ZERO,
        Amount.ZERO,
        NO_HOLD,
        false,
        null,
        Collections.nCopies(asks.size(), Admission.CLOSED));
  }
}
