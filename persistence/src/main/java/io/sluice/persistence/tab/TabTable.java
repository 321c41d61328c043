package io.sluice.persistence.tab;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.tab.TabState;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.tab.UsedCounters;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Update;
import org.jspecify.annotations.Nullable;

/** Tabs, and the holds on them. */
public final class TabTable {
  private static final String SELECT =
      """
      SELECT id, chain_id, contract, token, first_payment, opened_at, status, used_at, paid, charged,
        requests, rest, rest_due, returned, used_counters, last_hold
      FROM tab
      """;

  private TabTable() {}

  public static void insert(Handle handle, TabState tab) {
    bind(
            handle.createUpdate(
                """
                INSERT INTO tab (id, chain_id, contract, token, first_payment, opened_at, status, used_at,
                  due_at, paid, charged, requests, rest, rest_due, returned, used_counters, last_hold)
                VALUES (:id, :chain, :contract, :token, :first, :openedAt, :status, :usedAt,
                  :dueAt, :paid, :charged, :requests, :rest, :restDue, :returned, :used, :lastHold)
                """),
            tab)
        .bind("chain", tab.asset().ledger().chainId())
        .bind("contract", tab.asset().ledger().contract().toBytes())
        .bind("token", tab.asset().token().toBytes())
        .bind("first", tab.firstPayment().value().toBytes())
        .bind("openedAt", tab.openedAt().toEpochMilli())
        .execute();
  }

  /** Writes only what has changed. */
  public static void update(Handle handle, TabState before, TabState next) {
    if (next.equals(before)) {
      return;
    }
    bind(
            handle.createUpdate(
                """
                UPDATE tab SET status = :status, used_at = :usedAt, due_at = :dueAt, paid = :paid,
                  charged = :charged, requests = :requests, rest = :rest, rest_due = :restDue,
                  returned = :returned, used_counters = :used, last_hold = :lastHold
                WHERE id = :id
                """),
            next)
        .execute();
    byte[] id = next.id().toBytes();
    for (TabState.Hold hold : before.holds()) {
      if (!next.holds().contains(hold)) {
        handle.execute("DELETE FROM tab_hold WHERE tab_id = ? AND holder = ?", id, hold.holder());
      }
    }
    for (TabState.Hold hold : next.holds()) {
      if (!before.holds().contains(hold)) {
        handle.execute(
            """
            INSERT INTO tab_hold (tab_id, holder, hold_number, last_sequence, charged, requests, reserved, alone)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?)
            """,
            id,
            hold.holder(),
            hold.number(),
            hold.sequence(),
            number(hold.charged()),
            hold.requests(),
            number(hold.reserved()),
            hold.alone());
      }
    }
  }

  public static Optional<TabState> find(Handle handle, Bytes32 id) {
    List<TabState.Hold> holds =
        handle
            .select(
                """
                SELECT hold_number, holder, last_sequence, charged, requests, reserved, alone
                FROM tab_hold WHERE tab_id = ? ORDER BY hold_number
                """,
                (Object) id.toBytes())
            .map(
                (row, context) ->
                    new TabState.Hold(
                        row.getLong("hold_number"),
                        row.getString("holder"),
                        row.getLong("last_sequence"),
                        amount(row, "charged"),
                        row.getLong("requests"),
                        amount(row, "reserved"),
                        row.getBoolean("alone")))
            .list();
    return handle
        .select(SELECT + " WHERE id = ?", (Object) id.toBytes())
        .map((row, context) -> read(row, holds))
        .findOne();
  }

  /** The most recently due first, so that those which stay due hold up no others. */
  public static List<Bytes32> dueBy(Handle handle, Instant now, int limit) {
    return handle
        .select(
            "SELECT id FROM tab WHERE due_at <= ? ORDER BY due_at DESC LIMIT ?",
            now.toEpochMilli(),
            limit)
        .map((row, context) -> Bytes32.of(row.getBytes(1)))
        .list();
  }

  /** Newest first, and without their holds. */
  public static List<TabState> list(
      Handle handle, @Nullable TabStatus status, @Nullable Bytes32 after, int limit) {
    long below =
        after == null
            ? Long.MAX_VALUE
            : handle
                .select("SELECT position FROM tab WHERE id = ?", (Object) after.toBytes())
                .mapTo(Long.class)
                .findOne()
                .orElseThrow(() -> unknown(after));
    return (status == null
            ? handle.select(
                SELECT + " WHERE position < ? ORDER BY position DESC LIMIT ?", below, limit)
            : handle.select(
                SELECT + " WHERE status = ? AND position < ? ORDER BY position DESC LIMIT ?",
                status.name(),
                below,
                limit))
        .map((row, context) -> read(row, List.of()))
        .list();
  }

  public static long countOpen(Handle handle) {
    return handle
        .select("SELECT COUNT(*) FROM tab WHERE status = ?", TabStatus.OPEN.name())
        .mapTo(Long.class)
        .one();
  }

  public static RefusedException unknown(Bytes32 id) {
    return Reason.UNKNOWN_TAB.exception("the node has no tab " + id);
  }

  static BigDecimal number(Amount amount) {
    return new BigDecimal(amount.units());
  }

  static Amount amount(ResultSet row, String column) throws SQLException {
    return new Amount(row.getBigDecimal(column).toBigIntegerExact());
  }

  private static Update bind(Update update, TabState tab) {
    TabState.Sums sums = tab.sums();
    ByteBuffer used = ByteBuffer.allocate(2 * Long.BYTES * tab.used().spans().size());
    tab.used().spans().forEach(span -> used.putLong(span.from()).putLong(span.to()));
    return update
        .bind("id", tab.id().toBytes())
        .bind("status", tab.status().name())
        .bind("usedAt", tab.usedAt().toEpochMilli())
        .bind("dueAt", tab.dueAt().map(Instant::toEpochMilli).orElse(null))
        .bind("paid", number(sums.paid()))
        .bind("charged", number(sums.charged()))
        .bind("requests", sums.requests())
        .bind("rest", number(sums.rest()))
        .bind("restDue", number(sums.returning()))
        .bind("returned", number(sums.returned()))
        .bind("used", used.array())
        .bind("lastHold", tab.lastHold());
  }

  private static TabState read(ResultSet row, List<TabState.Hold> holds) throws SQLException {
    ByteBuffer used = ByteBuffer.wrap(row.getBytes("used_counters"));
    List<UsedCounters.Span> spans = new ArrayList<>();
    while (used.hasRemaining()) {
      spans.add(new UsedCounters.Span(used.getLong(), used.getLong()));
    }
    return new TabState(
        Bytes32.of(row.getBytes("id")),
        new Asset(
            new LedgerId(row.getLong("chain_id"), Address.of(row.getBytes("contract"))),
            Address.of(row.getBytes("token"))),
        new LockHash(Bytes32.of(row.getBytes("first_payment"))),
        Instant.ofEpochMilli(row.getLong("opened_at")),
        TabStatus.valueOf(row.getString("status")),
        Instant.ofEpochMilli(row.getLong("used_at")),
        new TabState.Sums(
            amount(row, "paid"),
            amount(row, "charged"),
            row.getLong("requests"),
            amount(row, "rest"),
            amount(row, "rest_due"),
            amount(row, "returned")),
        UsedCounters.of(spans),
        holds,
        row.getLong("last_hold"));
  }
}
