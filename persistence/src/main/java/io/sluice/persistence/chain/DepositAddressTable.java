package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;

/** Deposit addresses, and what a hub has lost by submitting deposits. */
public final class DepositAddressTable {
  private static final String SELECT =
      "SELECT address, chain_id, channel_id, token, fee, own, asked_at FROM deposit_address";

  private DepositAddressTable() {}

  /**
   * One address.
   *
   * @param own whether it credits this node's side, and not a peer's
   */
  public record Row(
      Address address,
      long chainId,
      ChannelId channel,
      Address token,
      Amount fee,
      boolean own,
      Instant askedAt) {}

  /** False if it is there already. */
  public static boolean add(Handle handle, Row row) {
    return handle.execute(
            "INSERT INTO deposit_address VALUES (?, ?, ?, ?, ?, ?, ?, 0) ON CONFLICT DO NOTHING",
            row.address().toBytes(),
            row.chainId(),
            row.channel().value().toBytes(),
            row.token().toBytes(),
            new BigDecimal(row.fee().units()),
            row.own(),
            row.askedAt().getEpochSecond())
        == 1;
  }

  public static List<Row> watched(Handle handle, long chainId) {
    return read(handle.select(SELECT + " WHERE chain_id = ? AND NOT own", chainId));
  }

  public static List<Row> own(Handle handle) {
    return read(handle.select(SELECT + " WHERE own"));
  }

  public static int stopWatching(Handle handle, ChannelId channel) {
    return handle.execute(
        "DELETE FROM deposit_address WHERE channel_id = ? AND NOT own", channel.value().toBytes());
  }

  /** How many of the address's deposits were confirmed. */
  public static long deposits(Handle handle, Address address) {
    return handle
        .select("SELECT deposits FROM deposit_address WHERE address = ?", address.toBytes())
        .mapTo(long.class)
        .findOne()
        .orElse(0L);
  }

  public static int countDeposit(Handle handle, Address address) {
    return handle.execute(
        "UPDATE deposit_address SET deposits = deposits + 1 WHERE address = ?", address.toBytes());
  }

  public static Instant failuresRepaidAt(Handle handle, long chainId) {
    return handle
        .select("SELECT repaid_at FROM deposit_failure WHERE chain_id = ?", chainId)
        .mapTo(long.class)
        .findOne()
        .map(Instant::ofEpochMilli)
        .orElse(Instant.EPOCH);
  }

  public static int setFailuresRepaidAt(Handle handle, long chainId, Instant time) {
    handle.execute("DELETE FROM deposit_failure WHERE chain_id = ?", chainId);
    return handle.execute(
        "INSERT INTO deposit_failure VALUES (?, ?)", chainId, time.toEpochMilli());
  }

  private static List<Row> read(Query query) {
    return query
        .map(
            (row, context) ->
                new Row(
                    Address.of(row.getBytes(1)),
                    row.getLong(2),
                    new ChannelId(Bytes32.of(row.getBytes(3))),
                    Address.of(row.getBytes(4)),
                    new Amount(row.getBigDecimal(5).toBigIntegerExact()),
                    row.getBoolean(6),
                    Instant.ofEpochSecond(row.getLong(7))))
        .list();
  }
}
