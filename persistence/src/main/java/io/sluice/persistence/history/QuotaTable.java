package io.sluice.persistence.history;

import io.sluice.protocol.value.ChannelId;
import org.jdbi.v3.core.Handle;

/** How much of the history each channel's counterparty has caused on its latest day. */
public final class QuotaTable {
  private QuotaTable() {}

  /**
   * One channel's count.
   *
   * @param lastReport the number of the last report that is counted
   * @param day in days since 1970, by UTC
   */
  public record Row(long lastReport, long day, int used) {}

  public static Row find(Handle handle, ChannelId channel) {
    return handle
        .select(
            "SELECT last_report, epoch_day, used FROM receipt_quota WHERE channel_id = ?",
            (Object) channel.value().toBytes())
        .map((row, context) -> new Row(row.getLong(1), row.getLong(2), row.getInt(3)))
        .findOne()
        .orElse(new Row(0, 0, 0));
  }

  public static void save(Handle handle, ChannelId channel, Row row) {
    Object[] values = {row.lastReport(), row.day(), row.used(), channel.value().toBytes()};
    if (handle.execute(
            "UPDATE receipt_quota SET last_report = ?, epoch_day = ?, used = ? WHERE channel_id = ?",
            values)
        == 0) {
      handle.execute(
          "INSERT INTO receipt_quota (last_report, epoch_day, used, channel_id) VALUES (?, ?, ?, ?)",
          values);
    }
  }
}
