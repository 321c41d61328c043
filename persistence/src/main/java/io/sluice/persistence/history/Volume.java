package io.sluice.persistence.history;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * What a node moved of one asset, from some time on.
 *
 * @param forwarded without the fees; an exchange counts in the asset that it took
 * @param earned the fees, exchanges aside
 */
public record Volume(
    Instant start,
    long chainId,
    Address asset,
    long count,
    BigInteger sent,
    BigInteger received,
    BigInteger forwarded,
    BigInteger earned) {
  private static final String BY_HOUR =
      """
      SELECT epoch_hour, chain_id, asset, SUM(payments),
        SUM(CASE WHEN direction = 'SENT' THEN amount ELSE 0 END),
        SUM(CASE WHEN direction = 'RECEIVED' THEN amount ELSE 0 END), 0, 0
      FROM payment_summary
      WHERE span = -1 AND epoch_hour >= :hour AND status = 'SUCCEEDED' AND kind NOT IN ('WITHDRAWAL', 'REBALANCE')
      GROUP BY epoch_hour, chain_id, asset
      UNION ALL
      SELECT epoch_hour, chain_id, token, SUM(forwards), 0, 0,
        SUM(CASE WHEN chain_id = forwarded_chain_id AND token = forwarded_token
          THEN forwarded ELSE received END),
        SUM(CASE WHEN chain_id = forwarded_chain_id AND token = forwarded_token
          THEN received - forwarded ELSE 0 END)
      FROM earning WHERE epoch_hour >= :hour
      GROUP BY epoch_hour, chain_id, token
      ORDER BY 1, 2, 3
      """
          .replace(":hour", "CAST(:hour AS BIGINT)");

  /** Oldest first, from the hour that holds this time. An hour and asset may have two rows. */
  public static List<Volume> byHour(Handle handle, Instant from) {
    return handle
        .createQuery(BY_HOUR)
        .bind("hour", Duration.between(Instant.EPOCH, from).toHours())
        .map(
            (row, context) ->
                new Volume(
                    Instant.EPOCH.plus(Duration.ofHours(row.getLong(1))),
                    row.getLong(2),
                    Address.of(row.getBytes(3)),
                    row.getLong(4),
                    row.getBigDecimal(5).toBigIntegerExact(),
                    row.getBigDecimal(6).toBigIntegerExact(),
                    row.getBigDecimal(7).toBigIntegerExact(),
                    row.getBigDecimal(8).toBigIntegerExact()))
        .list();
  }

  public Volume from(Instant time) {
    return new Volume(time, chainId, asset, count, sent, received, forwarded, earned);
  }

  public Volume plus(Volume more) {
    return new Volume(
        start,
        chainId,
        asset,
        count + more.count,
        sent.add(more.sent),
        received.add(more.received),
        forwarded.add(more.forwarded),
        earned.add(more.earned));
  }
}
