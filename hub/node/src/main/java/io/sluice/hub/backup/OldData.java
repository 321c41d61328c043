package io.sluice.hub.backup;

import io.sluice.hub.event.EventWriter;
import io.sluice.hub.stream.StreamRows;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.history.HistoryMark;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.UnderWayTable;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.persistence.node.NodeTable;
import io.sluice.persistence.token.TokenTable;
import java.time.Instant;
import org.jdbi.v3.core.Handle;

/** What a node does to its database on any sign that the data is older than its past. */
public final class OldData {
  private OldData() {}

  /**
   * Freezes every channel, and voids whatever may have been used or revoked in the lost time. For a
   * node that is not running.
   */
  public static void mark(Handle handle) {
    OutboxTables.forgetPending(handle);
    // One may have been mined since, so none may be told as failed.
    UnderWayTable.clear(handle, UnderWayTable.Kind.DEPOSIT);
    CopyCheck.accept(handle);
    markWhileRunning(handle);
  }

  /** The same, but for the pending transactions: a running node has sent them again already. */
  public static void markWhileRunning(Handle handle) {
    NodeTable.markRestored(handle);
    voidWhatMayBeRevoked(handle, WebhookTable.Cause.RESTORED);
    HistoryMark.markOpenInvoicesAsLost(handle);
    IncomeTable.settleAll(handle);
    EventWriter events = new EventWriter(handle, Instant.now());
    events.addRestored();
    new StreamRows(events).endAllAsRestored();
  }

  /**
   * Revoking a token, deleting a webhook or spending a proof changes no half, so no peer can vouch
   * for these.
   */
  static void voidWhatMayBeRevoked(Handle handle, WebhookTable.Cause cause) {
    WebhookTable.disableAll(handle, new WebhookTable.Disabled(cause, Instant.now()));
    TokenTable.deleteAll(handle);
    NodeTable.renewInvoiceSalt(handle);
  }
}
