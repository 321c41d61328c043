package io.sluice.persistence.history;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.payment.PaymentRecord.LockTerms;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jdbi.v3.core.statement.Update;
import org.jspecify.annotations.Nullable;

/**
 * Payments by id. A sent one is written as pending before its channel hears of it, and ends once.
 */
public final class PaymentTable {
  private static final String SELECT =
      """
      SELECT position, id, direction, kind, status, created_at, chain_id, channel_id,
        counterparty, asset, amount, fee, memo, lock_hash, lock_expiry, meta, routing_id,
        lock_id, secret, transaction_hash, failure_reason, failure_detail, invoice_hash,
        attempt, failure_node, source_chain_id, source_asset, source_amount
      FROM payment
      """;

  private PaymentTable() {}

  public static void insert(Handle handle, PaymentRecord payment) {
    Optional<LockTerms> lock = Optional.ofNullable(payment.lock());
    Optional<PaymentRecord.Source> source = Optional.ofNullable(payment.source());
    byte[] hash = lock.map(terms -> terms.hash().value().toBytes()).orElse(null);
    boolean paysInvoice =
        payment.direction() == Direction.SENT && payment.kind() == PaymentRecord.Kind.INVOICE;
    Update insert =
        handle
            .createUpdate(
                """
                INSERT INTO payment (
                  id, direction, kind, created_at, chain_id, channel_id, counterparty, asset, amount,
                  fee, memo, lock_hash, lock_expiry, meta, routing_id, invoice_hash, status, lock_id,
                  secret, transaction_hash, failure_reason, failure_detail, failure_node,
                  source_chain_id, source_asset, source_amount)
                VALUES (
                  :id, :direction, :kind, :createdAt, :chain, :channel, :counterparty, :asset, :amount,
                  :fee, :memo, :hash, :expiry, :meta, :routingId, :invoiceHash, :status, :lockId,
                  :secret, :transaction, :reason, :detail, :node, :sourceChain, :sourceAsset,
                  :sourceAmount)
                """)
            .bind("id", payment.id().value())
            .bind("direction", payment.direction().name())
            .bind("kind", payment.kind().name())
            .bind("createdAt", payment.createdAt().toEpochMilli())
            .bind("chain", payment.chainId())
            .bind("channel", payment.channel().value().toBytes())
            .bind("counterparty", payment.counterparty().toBytes())
            .bind("asset", payment.asset().toBytes())
            .bind("amount", new BigDecimal(payment.amount().units()))
            .bind("fee", new BigDecimal(payment.fee().units()))
            .bind("memo", payment.memo())
            .bind("hash", hash)
            .bind("expiry", lock.map(terms -> terms.expiry().getEpochSecond()).orElse(null))
            .bind("meta", lock.map(LockTerms::meta).orElse(null))
            .bind("routingId", lock.map(LockTerms::routingId).orElse(null))
            .bind("invoiceHash", paysInvoice ? hash : null)
            .bind("sourceChain", source.map(PaymentRecord.Source::chainId).orElse(null))
            .bind("sourceAsset", source.map(given -> given.asset().toBytes()).orElse(null))
            .bind("sourceAmount", sourceAmount(payment));
    bind(insert, payment.result()).execute();
  }

  /** A sent payment's latest try, as its channel knows it. The first has the payment's own id. */
  public record Attempt(PaymentId id, ChannelId channel) {}

  /**
   * Ends the sent payment whose latest try this is, if it is still pending, and gives its id.
   *
   * @param freesInvoice whether its invoice is certainly unpaid, and may be tried again
   */
  public static Optional<PaymentId> end(
      Handle handle, PaymentId attempt, Result result, boolean freesInvoice) {
    if (end(
        handle,
        "id = :attempt AND direction = 'SENT' AND attempt IS NULL",
        attempt,
        result,
        freesInvoice)) {
      return Optional.of(attempt);
    }
    return end(handle, "attempt = :attempt", attempt, result, freesInvoice)
        ? handle
            .select("SELECT id FROM payment WHERE attempt = ?", attempt.value())
            .mapTo(String.class)
            .findOne()
            .map(PaymentId::new)
        : Optional.empty();
  }

  /** Puts a new try in the place of a failed one. False if the payment has ended meanwhile. */
  public static boolean retry(Handle handle, PaymentRecord planned, PaymentId attempt) {
    return handle
            .createUpdate(
                """
            UPDATE payment SET attempt = :attempt, channel_id = :channel, fee = :fee,
              lock_expiry = :expiry, source_amount = :sourceAmount
            WHERE id = :id AND direction = 'SENT' AND status = 'PENDING'
            """)
            .bind("attempt", attempt.value())
            .bind("channel", planned.channel().value().toBytes())
            .bind("fee", new BigDecimal(planned.fee().units()))
            .bind(
                "expiry",
                Optional.ofNullable(planned.lock())
                    .map(lock -> lock.expiry().getEpochSecond())
                    .orElse(null))
            .bind("sourceAmount", sourceAmount(planned))
            .bind("id", planned.id().value())
            .execute()
        == 1;
  }

  /** Adds to a received payment. False if there is none with this id. */
  public static boolean increase(Handle handle, PaymentId id, Amount amount) {
    return handle.execute(
            "UPDATE payment SET amount = amount + ? WHERE id = ? AND direction = 'RECEIVED'",
            new BigDecimal(amount.units()),
            id.value())
        == 1;
  }

  /** Forgets a sent payment that its channel refused outright. */
  public static int delete(Handle handle, PaymentId id) {
    return handle.execute(
        "DELETE FROM payment WHERE id = ? AND direction = 'SENT' AND status = 'PENDING'",
        id.value());
  }

  public static Optional<PaymentRecord> find(Handle handle, PaymentId id, Direction direction) {
    return handle
        .select(SELECT + " WHERE id = ? AND direction = ?", id.value(), direction.name())
        .map(PaymentTable::read)
        .findOne();
  }

  /** The sent payment that has paid this invoice, or still may. */
  public static Optional<PaymentRecord> paying(Handle handle, LockHash invoice) {
    return handle
        .select(SELECT + " WHERE invoice_hash = ?", (Object) invoice.value().toBytes())
        .map(PaymentTable::read)
        .findOne();
  }

  /** Newest first. */
  public static List<PaymentRecord> withRoutingId(Handle handle, String routingId) {
    return handle
        .select(SELECT + " WHERE routing_id = ? ORDER BY position DESC LIMIT 100", routingId)
        .map(PaymentTable::read)
        .list();
  }

  public static List<Attempt> pending(Handle handle) {
    return handle
        .select("SELECT COALESCE(attempt, id), channel_id FROM payment WHERE status = 'PENDING'")
        .map(
            (row, context) ->
                new Attempt(
                    new PaymentId(row.getString(1)), new ChannelId(Bytes32.of(row.getBytes(2)))))
        .list();
  }

  /** One page, newest first, of the payments older than {@code after}. */
  public static List<PaymentRecord> page(
      Handle handle, PaymentFilter filter, @Nullable PaymentId after, int limit) {
    Map<String, Object> conditions = filter.conditions();
    conditions.put("position < ?", after == null ? Long.MAX_VALUE : positionOf(handle, after));
    // H2 reads every match unless the order spells out the index.
    String order = filter.status() == null ? "position DESC" : "status DESC, position DESC";
    return handle
        .select(
            SELECT
                + " WHERE "
                + String.join(" AND ", conditions.keySet())
                + " ORDER BY "
                + order
                + " LIMIT "
                + limit,
            conditions.values().toArray())
        .map(PaymentTable::read)
        .list();
  }

  private static boolean end(
      Handle handle, String which, PaymentId attempt, Result result, boolean freesInvoice) {
    Update update =
        handle
            .createUpdate(
                """
                UPDATE payment SET status = :status, lock_id = :lockId, secret = :secret,
                  transaction_hash = :transaction, failure_reason = :reason, failure_detail = :detail,
                  failure_node = :node,
                  invoice_hash = CASE WHEN :freesInvoice THEN NULL ELSE invoice_hash END
                WHERE status = 'PENDING' AND
                """
                    + which)
            .bind("attempt", attempt.value())
            .bind("freesInvoice", freesInvoice);
    return bind(update, result).execute() == 1;
  }

  private static @Nullable BigDecimal sourceAmount(PaymentRecord payment) {
    return payment.source() == null ? null : new BigDecimal(payment.source().amount().units());
  }

  private static long positionOf(Handle handle, PaymentId id) {
    return handle
        .select("SELECT position FROM payment WHERE id = ? ORDER BY position", id.value())
        .mapTo(Long.class)
        .findFirst()
        .orElseThrow(() -> Reason.UNKNOWN_PAYMENT.exception("there is no payment " + id));
  }

  private static Update bind(Update update, Result result) {
    Optional<Failure> failure = Optional.ofNullable(result.failure());
    return update
        .bind("status", result.status().name())
        .bind("lockId", result.lockId())
        .bind(
            "secret",
            Optional.ofNullable(result.secret())
                .map(secret -> secret.value().toBytes())
                .orElse(null))
        .bind(
            "transaction",
            Optional.ofNullable(result.transaction()).map(Bytes32::toBytes).orElse(null))
        .bind("reason", failure.map(known -> known.reason().number()).orElse(null))
        .bind("detail", failure.map(Failure::detail).orElse(null))
        .bind("node", failure.map(Failure::node).map(Address::toBytes).orElse(null));
  }

  private static PaymentRecord read(ResultSet row, StatementContext context) throws SQLException {
    byte[] hash = row.getBytes("lock_hash");
    LockTerms lock =
        hash == null
            ? null
            : new LockTerms(
                new LockHash(Bytes32.of(hash)),
                Instant.ofEpochSecond(row.getLong("lock_expiry")),
                row.getString("meta"),
                row.getString("routing_id"));
    String detail = row.getString("failure_detail");
    Result result =
        new Result(
            Status.valueOf(row.getString("status")),
            row.getLong("lock_id"),
            Optional.ofNullable(row.getBytes("secret"))
                .map(Bytes32::of)
                .map(Secret::new)
                .orElse(null),
            Optional.ofNullable(row.getBytes("transaction_hash")).map(Bytes32::of).orElse(null),
            detail == null
                ? null
                : new Failure(
                    Reason.ofNumber(row.getInt("failure_reason")),
                    detail,
                    Optional.ofNullable(row.getBytes("failure_node"))
                        .map(Address::of)
                        .orElse(null)));
    byte[] sourceAsset = row.getBytes("source_asset");
    return new PaymentRecord(
        new PaymentId(row.getString("id")),
        Direction.valueOf(row.getString("direction")),
        PaymentRecord.Kind.valueOf(row.getString("kind")),
        Instant.ofEpochMilli(row.getLong("created_at")),
        row.getLong("chain_id"),
        new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
        Address.of(row.getBytes("counterparty")),
        Address.of(row.getBytes("asset")),
        new Amount(row.getBigDecimal("amount").toBigIntegerExact()),
        new Amount(row.getBigDecimal("fee").toBigIntegerExact()),
        row.getString("memo"),
        lock,
        sourceAsset == null
            ? null
            : new PaymentRecord.Source(
                row.getLong("source_chain_id"),
                Address.of(sourceAsset),
                new Amount(row.getBigDecimal("source_amount").toBigIntegerExact())),
        result);
  }

  public static boolean isWithdrawing(Handle handle, ChannelId channel) {
    return handle
        .select(
            "SELECT 1 FROM payment WHERE status = 'PENDING' AND kind = 'WITHDRAWAL' AND channel_id = ? LIMIT 1",
            (Object) channel.value().toBytes())
        .mapTo(Integer.class)
        .findOne()
        .isPresent();
  }
}
