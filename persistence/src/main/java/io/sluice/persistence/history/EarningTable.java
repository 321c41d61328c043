package io.sluice.persistence.history;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The forwards that each channel has paid for, by the hour. */
public final class EarningTable {
  private static final String SELECT =
      """
      SELECT epoch_hour, channel_id, token, forwarded_chain_id, forwarded_token, chain_id,
        forwards, received, forwarded
      FROM earning
      """;
  private static final long HOUR_SECONDS = 3600;

  private EarningTable() {}

  /** Forwards that were paid for in one channel and asset, and went on in one asset. */
  public record Source(
      ChannelId channel,
      long chainId,
      Address token,
      long forwardedChainId,
      Address forwardedToken) {
    public boolean isExchange() {
      return chainId != forwardedChainId || !token.equals(forwardedToken);
    }
  }

  /** What they add up to from some time on. */
  public record Row(
      Instant start, Source source, long forwards, BigInteger received, BigInteger forwarded) {
    public Row from(Instant otherStart) {
      return new Row(otherStart, source, forwards, received, forwarded);
    }

    public Row plus(Row more) {
      return new Row(
          start,
          source,
          forwards + more.forwards,
          received.add(more.received),
          forwarded.add(more.forwarded));
    }
  }

  public static void add(Handle handle, Row row) {
    Source source = row.source();
    Object[] values = {
      row.forwards(),
      new BigDecimal(row.received()),
      new BigDecimal(row.forwarded()),
      hourOf(row.start()),
      source.channel().value().toBytes(),
      source.token().toBytes(),
      source.forwardedChainId(),
      source.forwardedToken().toBytes(),
      source.chainId()
    };
    int changed =
        handle.execute(
            """
        UPDATE earning SET forwards = forwards + ?, received = received + ?, forwarded = forwarded + ?
        WHERE epoch_hour = ? AND channel_id = ? AND token = ? AND forwarded_chain_id = ?
          AND forwarded_token = ? AND chain_id = ?
        """,
            values);
    if (changed == 0) {
      handle.execute(
          """
          INSERT INTO earning (forwards, received, forwarded, epoch_hour, channel_id, token,
            forwarded_chain_id, forwarded_token, chain_id)
          VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
          """,
          values);
    }
  }

  /** Whole hours from one on, up to the last that begins before a time. Oldest first. */
  public static Slice<Row> slice(Handle handle, long firstHour, Instant until) {
    long end = hourOf(until.minusNanos(1));
    long lastHour =
        handle
            .select(
                "SELECT epoch_hour FROM earning WHERE epoch_hour >= ? AND epoch_hour <= ? ORDER BY epoch_hour LIMIT 1 OFFSET "
                    + Slice.ROWS,
                firstHour,
                end)
            .mapTo(long.class)
            .findOne()
            .orElse(end);
    return new Slice<>(between(handle, firstHour, lastHour), lastHour < end ? lastHour + 1 : null);
  }

  private static List<Row> between(Handle handle, long firstHour, long lastHour) {
    return handle
        .select(
            SELECT
                + " WHERE epoch_hour >= ? AND epoch_hour <= ? ORDER BY epoch_hour, channel_id, token",
            firstHour,
            lastHour)
        .map(
            (row, context) ->
                new Row(
                    Instant.ofEpochSecond(row.getLong("epoch_hour") * HOUR_SECONDS),
                    new Source(
                        new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
                        row.getLong("chain_id"),
                        Address.of(row.getBytes("token")),
                        row.getLong("forwarded_chain_id"),
                        Address.of(row.getBytes("forwarded_token"))),
                    row.getLong("forwards"),
                    row.getBigDecimal("received").toBigIntegerExact(),
                    row.getBigDecimal("forwarded").toBigIntegerExact()))
        .list();
  }

  public static long hourOf(Instant time) {
    return Math.floorDiv(time.getEpochSecond(), HOUR_SECONDS);
  }
}
