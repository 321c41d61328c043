package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Optional;

/** Reads the columns that the tables of a hub's capital have in common. */
final class Columns {
  private Columns() {}

  static ChannelId channel(ResultSet row) throws SQLException {
    return new ChannelId(Bytes32.of(row.getBytes("channel_id")));
  }

  static Address token(ResultSet row) throws SQLException {
    return Address.of(row.getBytes("token"));
  }

  static BigInteger units(ResultSet row, String column) throws SQLException {
    return row.getBigDecimal(column).toBigIntegerExact();
  }

  static Optional<Instant> time(ResultSet row, String column) throws SQLException {
    return Optional.ofNullable(row.getObject(column, Long.class)).map(Instant::ofEpochMilli);
  }
}
