package io.sluice.api.tab;

import io.sluice.api.mapping.AtMost;
import io.sluice.api.mapping.Positive;
import io.sluice.api.mapping.Range;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a server tells its node of one tab.
 *
 * @param hold none to get one
 * @param charged in all under this hold, as are the requests
 * @param alone whether it wants to admit requests without the node
 */
public record TabReport(
    Bytes32 tabId,
    @Range(min = 1) @Nullable Long hold,
    @Nullable Amount charged,
    @Range(max = TabReport.MAX_COUNTER) @Nullable Long requests,
    @Nullable Amount reserved,
    @Nullable Boolean alone,
    @AtMost(257) @Nullable List<Counters> used,
    @AtMost(TabReport.MAX_ASKS) @Nullable List<Ask> asks,
    @Nullable Boolean release) {
  public static final long MAX_COUNTER = (1L << 53) - 1;
  public static final int MAX_ASKS = 1_024;

  /** Both ends are included. */
  public record Counters(
      @Range(min = 1, max = MAX_COUNTER) long from, @Range(min = 1, max = MAX_COUNTER) long to) {
    public Counters {
      if (to < from) {
        throw new IllegalArgumentException("to must not be below from");
      }
    }
  }

  /** A request that the node is to admit. */
  public record Ask(@Range(min = 1, max = MAX_COUNTER) long counter, @Positive Amount amount) {}
}
