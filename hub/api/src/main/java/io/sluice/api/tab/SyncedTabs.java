package io.sluice.api.tab;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The node's answer to a server's reports.
 *
 * @param recalled the tabs on which it must report, and no longer be alone
 */
public record SyncedTabs(List<Tab> tabs, List<Bytes32> recalled) {
  /**
   * The answer to one report.
   *
   * @param key only with a new hold, as is the hash of the first payment
   */
  public record Tab(
      Bytes32 tabId,
      TabInfo.Status status,
      Amount paid,
      Amount charged,
      @Nullable Long hold,
      @Nullable Secret key,
      @Nullable LockHash lockHash,
      boolean alone,
      @Nullable List<TabReport.Counters> used,
      List<Answer> answers) {}

  /** Whether the tab takes a request. */
  public enum Answer {
    GRANTED,
    USED,
    LOW,
    CLOSED,
    WAIT
  }
}
