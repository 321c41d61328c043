package io.sluice.persistence.migration;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.value.Amount;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import net.jpountz.lz4.LZ4CompressorWithLength;
import net.jpountz.lz4.LZ4Factory;
import org.flywaydb.core.api.MigrationVersion;
import org.flywaydb.core.api.migration.Context;
import org.flywaydb.core.api.migration.JavaMigration;
import org.jspecify.annotations.Nullable;

/**
 * Moves payments, invoices and events from their columns into the messages of history.proto. It
 * uses none of the tables' own code, so that later changes to that leave it as it is.
 */
public final class EncodeHistory implements JavaMigration {
  private static final String PAYMENTS =
      """
      position, id, direction, kind, status, created_at, chain_id, channel_id, counterparty, asset,
      amount, fee, memo, lock_hash, lock_expiry, meta, routing_id, lock_id, secret, transaction_hash,
      failure_reason, failure_detail, failure_node, attempt, source_chain_id, source_asset,
      source_amount FROM payment
      """;
  private static final String INVOICES =
      "lock_hash, encoded, secret, claimed_by, claimed_in, lapsed FROM invoice";
  private static final String EVENTS = "position, occurred_at, kind, json FROM event";
  private static final int ROWS_AT_ONCE = 256;

  /** What a payment's retries needed was never stored, so it has used up its tries. */
  private static final int NO_MORE_TRIES = 4;

  @Override
  public MigrationVersion getVersion() {
    return MigrationVersion.fromVersion("15");
  }

  @Override
  public String getDescription() {
    return "encode history";
  }

  @Override
  public @Nullable Integer getChecksum() {
    return null;
  }

  @Override
  public boolean canExecuteInTransaction() {
    return true;
  }

  @Override
  public void migrate(Context context) throws SQLException {
    Connection connection = context.getConnection();
    movePayments(connection);
    long lost = moveInvoices(connection, true, 0);
    moveInvoices(connection, false, lost);
    if (lost > 0) {
      try (Statement mark = connection.createStatement()) {
        mark.execute("INSERT INTO history_mark VALUES ('LOST_INVOICES', " + lost + ")");
      }
    }
    moveEvents(connection);
  }

  private static void movePayments(Connection connection) throws SQLException {
    try (PreparedStatement select = after(connection, PAYMENTS + " WHERE", "position");
        PreparedStatement open =
            connection.prepareStatement("INSERT INTO open_payment VALUES (?, ?)");
        PreparedStatement ended =
            connection.prepareStatement("INSERT INTO ended_payment VALUES (?, ?)")) {
      for (long last = 0, before = -1; last != before; ) {
        before = last;
        select.setLong(1, last);
        try (ResultSet row = select.executeQuery()) {
          while (row.next()) {
            last = row.getLong("position");
            StoredHistory.Payment payment = paymentIn(row);
            if (payment.getPending()) {
              add(open, last, openPayment(connection, payment, row.getString("attempt")));
            } else {
              add(ended, last, payment);
            }
          }
        }
        open.executeBatch();
        ended.executeBatch();
      }
    }
  }

  private static StoredHistory.Payment paymentIn(ResultSet row) throws SQLException {
    StoredHistory.Payment.Builder out =
        StoredHistory.Payment.newBuilder()
            .setText(row.getString("id"))
            .setReceived(row.getString("direction").equals("RECEIVED"))
            .setKind(StoredHistory.Payment.Kind.valueOf(row.getString("kind")))
            .setPending(row.getString("status").equals("PENDING"))
            .setCreatedMillis(row.getLong("created_at"))
            .setChainId(row.getLong("chain_id"))
            .setChannel(bytes(row, "channel_id"))
            .setCounterparty(bytes(row, "counterparty"))
            .setAsset(bytes(row, "asset"))
            .setAmount(amount(row, "amount"))
            .setFee(amount(row, "fee"))
            .setMemo(row.getString("memo"))
            .setLockId(row.getLong("lock_id"))
            .setSecret(bytes(row, "secret"))
            .setTransaction(bytes(row, "transaction_hash"));
    if (row.getBytes("lock_hash") != null) {
      out.getLockBuilder()
          .setHash(bytes(row, "lock_hash"))
          .setExpiry(row.getLong("lock_expiry"))
          .setMeta(row.getString("meta"));
      Optional.ofNullable(row.getString("routing_id"))
          .ifPresent(out.getLockBuilder()::setRoutingId);
    }
    if (row.getBytes("source_asset") != null) {
      out.getSourceBuilder()
          .setChainId(row.getLong("source_chain_id"))
          .setAsset(bytes(row, "source_asset"))
          .setAmount(amount(row, "source_amount"));
    }
    if (row.getString("failure_detail") != null) {
      out.getFailureBuilder()
          .setReason(row.getInt("failure_reason"))
          .setDetail(row.getString("failure_detail"))
          .setNode(bytes(row, "failure_node"));
    }
    return out.build();
  }

  private static StoredHistory.OpenPayment openPayment(
      Connection connection, StoredHistory.Payment payment, @Nullable String attempt)
      throws SQLException {
    StoredHistory.OpenPayment.Builder out =
        StoredHistory.OpenPayment.newBuilder().setPayment(payment).setTries(NO_MORE_TRIES);
    out.addAliveBuilder().setAttempt(Objects.requireNonNullElse(attempt, payment.getText()));
    try (PreparedStatement select =
        connection.prepareStatement(
            "SELECT token, hash, chain_id, asset, amount FROM token_charge JOIN api_token ON name = token WHERE payment_id = ?")) {
      select.setString(1, payment.getText());
      try (ResultSet row = select.executeQuery()) {
        if (row.next()) {
          out.getChargeBuilder()
              .setToken(row.getString("token"))
              .setTokenHash(bytes(row, "hash"))
              .setChainId(row.getLong("chain_id"))
              .setAsset(bytes(row, "asset"))
              .setAmount(amount(row, "amount"));
        }
      }
    }
    return out.build();
  }

  /** Numbers them after this position, and gives the last. */
  private static long moveInvoices(Connection connection, boolean lost, long start)
      throws SQLException {
    long position = start;
    try (PreparedStatement select =
            after(connection, INVOICES + " WHERE history_lost = " + lost + " AND", "lock_hash");
        PreparedStatement paid =
            connection.prepareStatement(
                "SELECT 1 FROM payment WHERE id = ? AND direction = 'RECEIVED'");
        PreparedStatement insert =
            connection.prepareStatement("INSERT INTO issued_invoice VALUES (?, ?)")) {
      select.setBytes(1, new byte[0]);
      for (long before = -1; position != before; ) {
        before = position;
        byte[] last = new byte[0];
        try (ResultSet row = select.executeQuery()) {
          while (row.next()) {
            last = row.getBytes("lock_hash");
            add(insert, ++position, invoiceIn(row, paid));
          }
        }
        insert.executeBatch();
        select.setBytes(1, last);
      }
    }
    return position;
  }

  private static StoredHistory.Invoice invoiceIn(ResultSet row, PreparedStatement paid)
      throws SQLException {
    StoredHistory.Invoice.Builder out =
        StoredHistory.Invoice.newBuilder()
            .setInvoice(
                ByteString.copyFrom(
                    InvoiceText.toBytes(InvoiceText.parseStored(row.getString("encoded")))))
            .setSecret(bytes(row, "secret"));
    byte[] lock = row.getBytes("claimed_by");
    if (lock != null) {
      out.addClaimantsBuilder()
          .setChannel(bytes(row, "claimed_in"))
          .setLock(ByteString.copyFrom(lock));
      paid.setString(1, "0x" + HexFormat.of().formatHex(lock));
      try (ResultSet payment = paid.executeQuery()) {
        StoredHistory.Invoice.Stage unlapsed =
            payment.next() ? StoredHistory.Invoice.Stage.PAID : StoredHistory.Invoice.Stage.TAKEN;
        out.setStage(row.getBoolean("lapsed") ? StoredHistory.Invoice.Stage.LAPSED : unlapsed);
      }
    }
    return out.build();
  }

  private record OldEvent(long position, long millis, String type, String data) {}

  private static void moveEvents(Connection connection) throws SQLException {
    try (PreparedStatement select = after(connection, EVENTS + " WHERE", "position");
        PreparedStatement insert =
            connection.prepareStatement("INSERT INTO event_batch VALUES (?, ?, ?)")) {
      for (List<OldEvent> run = runAfter(select, 0); !run.isEmpty(); ) {
        OldEvent last = run.get(run.size() - 1);
        StoredHistory.Events.Builder out = StoredHistory.Events.newBuilder();
        for (OldEvent event : run) {
          out.addEventsBuilder()
              .setMillisBeforeLast(last.millis() - event.millis())
              .getJsonBuilder()
              .setType(event.type())
              .setData(event.data());
        }
        insert.setLong(1, last.position());
        insert.setLong(2, last.millis());
        insert.setBytes(
            3,
            new LZ4CompressorWithLength(LZ4Factory.safeInstance().fastCompressor())
                .compress(out.build().toByteArray()));
        insert.executeUpdate();
        run = runAfter(select, last.position());
      }
    }
  }

  /** The next events, as far as their positions have no gap. */
  private static List<OldEvent> runAfter(PreparedStatement select, long position)
      throws SQLException {
    select.setLong(1, position);
    List<OldEvent> run = new ArrayList<>();
    try (ResultSet row = select.executeQuery()) {
      while (row.next()
          && (run.isEmpty() || row.getLong("position") == run.get(0).position() + run.size())) {
        run.add(
            new OldEvent(
                row.getLong("position"),
                row.getLong("occurred_at"),
                row.getString("kind"),
                row.getString("json")));
      }
    }
    return run;
  }

  private static PreparedStatement after(Connection connection, String rows, String key)
      throws SQLException {
    return connection.prepareStatement(
        "SELECT %s %s > ? ORDER BY %s LIMIT %s".formatted(rows, key, key, ROWS_AT_ONCE));
  }

  private static void add(PreparedStatement insert, long position, Message row)
      throws SQLException {
    insert.setLong(1, position);
    insert.setBytes(2, row.toByteArray());
    insert.addBatch();
  }

  private static ByteString bytes(ResultSet row, String column) throws SQLException {
    byte[] value = row.getBytes(column);
    return value == null ? ByteString.EMPTY : ByteString.copyFrom(value);
  }

  private static ByteString amount(ResultSet row, String column) throws SQLException {
    return ByteString.copyFrom(new Amount(row.getBigDecimal(column).toBigIntegerExact()).toBytes());
  }
}
