package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jdbi.v3.core.Handle;

/** What the ledger of one chain owes in one token. */
public record DebtTables(Handle handle, long chainId, Address token) {
  private static final String ONE_TOTAL =
      " WHERE channel_id = ? AND token = ? AND party = ? AND kind = ?";

  /**
   * The debt after the ledger's first logs.
   *
   * @param blockNumber that of the last of those logs
   * @param unbacked whether the ledger held less when the node last looked
   */
  public record Debt(BigInteger owed, long logCount, long blockNumber, boolean unbacked) {}

  /** The two totals that a party has in a channel. Stored by name. */
  public enum Kind {
    DEPOSITED,
    WITHDRAWN
  }

  public Debt load() {
    return handle
        .select(
            "SELECT owed, log_count, block_number, unbacked FROM ledger_debt"
                + " WHERE chain_id = ? AND token = ?",
            chainId,
            token.toBytes())
        .map(
            (row, context) ->
                new Debt(
                    row.getBigDecimal(1).toBigIntegerExact(),
                    row.getLong(2),
                    row.getLong(3),
                    row.getBoolean(4)))
        .findOne()
        .orElse(new Debt(BigInteger.ZERO, 0, 0, false));
  }

  public Debt save(Debt debt) {
    handle.execute(
        "DELETE FROM ledger_debt WHERE chain_id = ? AND token = ?", chainId, token.toBytes());
    handle.execute(
        "INSERT INTO ledger_debt (chain_id, token, owed, log_count, block_number, unbacked)"
            + " VALUES (?, ?, ?, ?, ?, ?)",
        chainId,
        token.toBytes(),
        new BigDecimal(debt.owed()),
        debt.logCount(),
        debt.blockNumber(),
        debt.unbacked());
    return debt;
  }

  /** Stores a new total, and gives by how much it has grown. */
  public BigInteger raise(ChannelId channel, Address party, Kind kind, Amount total) {
    Object[] key = {channel.value().toBytes(), token.toBytes(), party.toBytes(), kind.name()};
    BigDecimal before =
        handle
            .select("SELECT total FROM ledger_total" + ONE_TOTAL, key)
            .mapTo(BigDecimal.class)
            .findOne()
            .orElse(BigDecimal.ZERO);
    handle.execute("DELETE FROM ledger_total" + ONE_TOTAL, key);
    handle.execute(
        "INSERT INTO ledger_total (channel_id, token, party, kind, total) VALUES (?, ?, ?, ?, ?)",
        key[0],
        key[1],
        key[2],
        key[3],
        new BigDecimal(total.units()));
    return total.units().subtract(before.toBigIntegerExact());
  }

  /** For a channel that has paid the token out, after which no log changes its totals. */
  public void forget(ChannelId channel) {
    handle.execute(
        "DELETE FROM ledger_total WHERE channel_id = ? AND token = ?",
        channel.value().toBytes(),
        token.toBytes());
  }
}
