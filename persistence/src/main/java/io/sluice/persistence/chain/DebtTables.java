package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** What the ledger of one chain owes in one token. */
public record DebtTables(Handle handle, long chainId, Address token) {
  private static final String ONE_TOTAL =
      " WHERE channel_id = ? AND token = ? AND party = ? AND kind = ?";

  /**
   * The debt after the ledger's first logs.
   *
   * @param blockNumber that of the last of those logs
   * @param blockHash that block's, so that a reorg is noticed; all zeros while no log is counted
   * @param unbacked whether the ledger held less when the node last looked
   */
  public record Debt(
      BigInteger owed, long logCount, long blockNumber, Bytes32 blockHash, boolean unbacked) {
    public Debt after(BigInteger more, long count, long number, Bytes32 hash) {
      return new Debt(owed.add(more), count, number, hash, unbacked);
    }

    public Debt found(boolean isShort) {
      return new Debt(owed, logCount, blockNumber, blockHash, isShort);
    }
  }

  /** The two totals that a party has in a channel. Stored by name. */
  public enum Kind {
    DEPOSITED,
    WITHDRAWN
  }

  public Debt load() {
    return handle
        .select(
            "SELECT owed, log_count, block_number, block_hash, unbacked FROM ledger_debt"
                + " WHERE chain_id = ? AND token = ?",
            chainId,
            token.toBytes())
        .map(
            (row, context) ->
                new Debt(
                    row.getBigDecimal(1).toBigIntegerExact(),
                    row.getLong(2),
                    row.getLong(3),
                    Optional.ofNullable(row.getBytes(4)).map(Bytes32::of).orElse(Bytes32.ZERO),
                    row.getBoolean(5)))
        .findOne()
        .orElse(new Debt(BigInteger.ZERO, 0, 0, Bytes32.ZERO, false));
  }

  public Debt save(Debt debt) {
    handle.execute(
        "DELETE FROM ledger_debt WHERE chain_id = ? AND token = ?", chainId, token.toBytes());
    handle.execute(
        "INSERT INTO ledger_debt (chain_id, token, owed, log_count, block_number, block_hash, unbacked)"
            + " VALUES (?, ?, ?, ?, ?, ?, ?)",
        chainId,
        token.toBytes(),
        new BigDecimal(debt.owed()),
        debt.logCount(),
        debt.blockNumber(),
        debt.blockHash().toBytes(),
        debt.unbacked());
    return debt;
  }

  /** For sums that a reorg has made wrong. The last finding stands until they are counted again. */
  public Debt reset() {
    handle.execute(
        "DELETE FROM ledger_total WHERE chain_id = ? AND token = ?", chainId, token.toBytes());
    return save(new Debt(BigInteger.ZERO, 0, 0, Bytes32.ZERO, load().unbacked()));
  }

  public BigInteger total(ChannelId channel, Address party, Kind kind) {
    return handle
        .select("SELECT total FROM ledger_total" + ONE_TOTAL, keyOf(channel, party, kind))
        .mapTo(BigDecimal.class)
        .findOne()
        .orElse(BigDecimal.ZERO)
        .toBigIntegerExact();
  }

  /** Stores a new total, and gives by how much it has grown. */
  public BigInteger raise(ChannelId channel, Address party, Kind kind, Amount total) {
    Object[] key = keyOf(channel, party, kind);
    BigInteger before = total(channel, party, kind);
    handle.execute("DELETE FROM ledger_total" + ONE_TOTAL, key);
    handle.execute(
        "INSERT INTO ledger_total (channel_id, token, party, kind, total, chain_id)"
            + " VALUES (?, ?, ?, ?, ?, ?)",
        key[0],
        key[1],
        key[2],
        key[3],
        new BigDecimal(total.units()),
        chainId);
    return total.units().subtract(before);
  }

  /** For a channel that has paid the token out, after which no log changes its totals. */
  public void forget(ChannelId channel) {
    handle.execute(
        "DELETE FROM ledger_total WHERE channel_id = ? AND token = ?",
        channel.value().toBytes(),
        token.toBytes());
  }

  private Object[] keyOf(ChannelId channel, Address party, Kind kind) {
    return new Object[] {channel.value().toBytes(), token.toBytes(), party.toBytes(), kind.name()};
  }
}
