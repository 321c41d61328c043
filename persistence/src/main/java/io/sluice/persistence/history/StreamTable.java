package io.sluice.persistence.history;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.ConsumerCount;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.Update;
import org.jspecify.annotations.Nullable;

/** Metered streams, on either side. */
public final class StreamTable {
  private static final String SELECT =
      """
      SELECT position, id, offer, unpaid_offer, peer, peer_hub, opened_at, budget, max_fee,
        leeway_bytes, spender, counted_seconds, counted_bytes, billed_seconds, billed_bytes,
        billed, invoice, last_bill, paid, fees, ceiling_total, close_reason, closed_at, settled,
        peer_key, consumer_bytes, consumer_leeway
      FROM metered_stream
      """;

  private StreamTable() {}

  /** Which ones a list shows. A null matches all. */
  public record Filter(@Nullable Boolean open, @Nullable Boolean provided) {}

  public static void insert(Handle handle, StreamState state) {
    Agreement agreed = state.agreement();
    Optional<SpendLimits> limits = Optional.ofNullable(agreed.limits());
    bind(
            handle.createUpdate(
                """
        INSERT INTO metered_stream (
          id, offer, unpaid_offer, peer, peer_hub, opened_at, budget, max_fee, leeway_bytes,
          spender, counted_seconds, counted_bytes, billed_seconds, billed_bytes, billed, invoice,
          last_bill, paid, fees, ceiling_total, close_reason, closed_at, settled, peer_key,
          consumer_bytes, consumer_leeway)
        VALUES (
          :id, :offer, :unpaidOffer, :peer, :peerHub, :openedAt, :budget, :maxFee, :leeway,
          :spender, :seconds, :bytes, :billedSeconds, :billedBytes, :billed, :invoice,
          :last, :paid, :fees, :ceiling, :reason, :closedAt, :settled, :peerKey,
          :consumerBytes, :consumerLeeway)
        """),
            state)
        .bind("offer", agreed.offer().text())
        .bind("peer", agreed.peer().node().toBytes())
        .bind("peerHub", agreed.peer().hub().toBytes())
        .bind(
            "peerKey", Optional.ofNullable(agreed.peerKey()).map(SealingKey::toBytes).orElse(null))
        .bind("consumerLeeway", state.consumer().leeway())
        .bind("openedAt", agreed.openedAt().toEpochMilli())
        .bind("budget", limits.map(SpendLimits::budget).map(StreamTable::number).orElse(null))
        .bind("maxFee", limits.map(SpendLimits::maxFee).map(StreamTable::number).orElse(null))
        .bind("leeway", limits.map(SpendLimits::leewayBytes).orElse(null))
        .bind("spender", limits.map(SpendLimits::spender).orElse(null))
        .execute();
  }

  public static void update(Handle handle, StreamState state) {
    bind(
            handle.createUpdate(
                """
        UPDATE metered_stream SET unpaid_offer = :unpaidOffer, counted_seconds = :seconds,
          counted_bytes = :bytes, billed_seconds = :billedSeconds, billed_bytes = :billedBytes,
          billed = :billed, invoice = :invoice, last_bill = :last, paid = :paid, fees = :fees,
          ceiling_total = :ceiling, close_reason = :reason, closed_at = :closedAt, settled = :settled,
          consumer_bytes = :consumerBytes
        WHERE id = :id
        """),
            state)
        .execute();
  }

  public static Optional<StreamState> find(Handle handle, StreamId id) {
    return handle
        .select(SELECT + " WHERE id = ?", (Object) id.value().toBytes())
        .map(StreamTable::read)
        .findOne();
  }

  public static List<StreamState> unsettled(Handle handle) {
    return handle.select(SELECT + " WHERE settled = FALSE").map(StreamTable::read).list();
  }

  /** How many streams on one of the node's own offers have paid nothing. */
  public static long neverPaid(Handle handle, OfferTerms offer, Instant openedSince) {
    return handle
        .select(
            "SELECT COUNT(*) FROM metered_stream WHERE unpaid_offer = ? AND opened_at >= ?",
            offer.digest().toBytes(),
            openedSince.toEpochMilli())
        .mapTo(Long.class)
        .one();
  }

  /** Newest first, from below a position. */
  public static Slice<StreamState> slice(Handle handle, Filter filter, long below, int limit) {
    // The open ones are few, and an index finds them.
    return Boolean.TRUE.equals(filter.open())
        ? new Slice<>(between(handle, filter, 0, below, limit), null)
        : Slice.below(
            handle,
            "metered_stream",
            below,
            lowest -> between(handle, filter, lowest, below, limit));
  }

  private static List<StreamState> between(
      Handle handle, Filter filter, long lowest, long below, int limit) {
    StringBuilder sql = new StringBuilder(SELECT + " WHERE position >= ? AND position < ?");
    Optional.ofNullable(filter.open())
        .ifPresent(
            open ->
                sql.append(
                    open
                        ? " AND settled = FALSE AND close_reason IS NULL"
                        : " AND close_reason IS NOT NULL"));
    Optional.ofNullable(filter.provided())
        .ifPresent(
            provided -> sql.append(provided ? " AND budget IS NULL" : " AND budget IS NOT NULL"));
    return handle
        .select(sql + " ORDER BY position DESC LIMIT ?", lowest, below, limit)
        .map(StreamTable::read)
        .list();
  }

  public static RefusedException unknown(StreamId id) {
    return Reason.UNKNOWN_STREAM.exception("the node has no stream " + id);
  }

  public static long positionOf(Handle handle, StreamId id) {
    return handle
        .select("SELECT position FROM metered_stream WHERE id = ?", (Object) id.value().toBytes())
        .mapTo(Long.class)
        .findOne()
        .orElseThrow(() -> unknown(id));
  }

  private static Update bind(Update update, StreamState state) {
    Bill bill = state.bill();
    Optional<StreamState.Closed> closed = Optional.ofNullable(state.closed());
    return update
        .bind("id", state.id().value().toBytes())
        .bind(
            "unpaidOffer",
            state.isProvided() && state.paid().isZero() ? state.terms().digest().toBytes() : null)
        .bind("seconds", state.counted().seconds())
        .bind("bytes", state.counted().bytes())
        .bind("consumerBytes", state.consumer().bytes())
        .bind("billedSeconds", bill.usage().seconds())
        .bind("billedBytes", bill.usage().bytes())
        .bind("billed", number(bill.total()))
        .bind("invoice", Optional.ofNullable(bill.invoice()).map(InvoiceText::format).orElse(null))
        .bind("last", bill.last())
        .bind("paid", number(state.paid()))
        .bind("fees", number(state.fees()))
        .bind("ceiling", number(state.ceiling()))
        .bind("reason", closed.map(known -> known.reason().name()).orElse(null))
        .bind("closedAt", closed.map(known -> known.at().toEpochMilli()).orElse(null))
        .bind("settled", state.isSettled());
  }

  private static StreamState read(ResultSet row, StatementContext context) throws SQLException {
    SpendLimits limits =
        row.getBigDecimal("budget") == null
            ? null
            : new SpendLimits(
                amount(row, "budget"),
                row.getBigDecimal("max_fee") == null ? null : amount(row, "max_fee"),
                row.getLong("leeway_bytes"),
                row.getString("spender"));
    byte[] peerKey = row.getBytes("peer_key");
    String invoice = row.getString("invoice");
    String reason = row.getString("close_reason");
    return new StreamState(
        new Agreement(
            new StreamId(Bytes32.of(row.getBytes("id"))),
            StreamOffer.parseStored(row.getString("offer")),
            new Contact(Address.of(row.getBytes("peer")), Address.of(row.getBytes("peer_hub"))),
            peerKey == null ? null : SealingKey.readFrom(ByteBuffer.wrap(peerKey)),
            Instant.ofEpochMilli(row.getLong("opened_at")),
            limits),
        new Usage(row.getLong("counted_seconds"), row.getLong("counted_bytes")),
        new Bill(
            new Usage(row.getLong("billed_seconds"), row.getLong("billed_bytes")),
            amount(row, "billed"),
            invoice == null ? null : InvoiceText.parseStored(invoice),
            row.getBoolean("last_bill")),
        amount(row, "paid"),
        amount(row, "fees"),
        amount(row, "ceiling_total"),
        new ConsumerCount(row.getLong("consumer_bytes"), row.getLong("consumer_leeway")),
        reason == null
            ? null
            : new StreamState.Closed(
                CloseReason.valueOf(reason),
                Instant.ofEpochMilli(row.getLong("closed_at")),
                row.getBoolean("settled")));
  }

  private static BigDecimal number(Amount amount) {
    return new BigDecimal(amount.units());
  }

  private static Amount amount(ResultSet row, String column) throws SQLException {
    return new Amount(row.getBigDecimal(column).toBigIntegerExact());
  }
}
