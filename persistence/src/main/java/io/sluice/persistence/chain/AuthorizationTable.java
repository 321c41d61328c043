package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;

/** The deposits that the node has authorised a hub to submit. */
public final class AuthorizationTable {
  private static final String SELECT =
      "SELECT call_key, channel_id, token, amount, fee, deposited_before, valid_before, made"
          + " FROM authorized_deposit";

  private AuthorizationTable() {}

  /**
   * All that the signature follows from.
   *
   * @param depositedBefore the node's confirmed deposits of the token when it was stored
   */
  public record Row(
      String key,
      ChannelId channel,
      Address token,
      Amount amount,
      Amount fee,
      Amount depositedBefore,
      Instant validBefore,
      boolean made) {}

  public static int add(Handle handle, Row row) {
    return handle.execute(
        "INSERT INTO authorized_deposit VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        row.key(),
        row.channel().value().toBytes(),
        row.token().toBytes(),
        new BigDecimal(row.amount().units()),
        new BigDecimal(row.fee().units()),
        new BigDecimal(row.depositedBefore().units()),
        row.validBefore().getEpochSecond(),
        row.made());
  }

  public static Optional<Row> find(Handle handle, String key) {
    return read(handle.select(SELECT + " WHERE call_key = ?", key)).stream().findFirst();
  }

  public static List<Row> pending(Handle handle) {
    return read(handle.select(SELECT + " WHERE NOT made"));
  }

  public static int setMade(Handle handle, String key) {
    return handle.execute("UPDATE authorized_deposit SET made = TRUE WHERE call_key = ?", key);
  }

  /** False if it is gone already. */
  public static boolean delete(Handle handle, String key) {
    return handle.execute("DELETE FROM authorized_deposit WHERE call_key = ?", key) == 1;
  }

  private static List<Row> read(Query query) {
    return query
        .map(
            (row, context) ->
                new Row(
                    row.getString(1),
                    new ChannelId(Bytes32.of(row.getBytes(2))),
                    Address.of(row.getBytes(3)),
                    new Amount(row.getBigDecimal(4).toBigIntegerExact()),
                    new Amount(row.getBigDecimal(5).toBigIntegerExact()),
                    new Amount(row.getBigDecimal(6).toBigIntegerExact()),
                    Instant.ofEpochSecond(row.getLong(7)),
                    row.getBoolean(8)))
        .list();
  }
}
