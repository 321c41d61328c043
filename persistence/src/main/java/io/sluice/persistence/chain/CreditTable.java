package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The payouts of the node's channels that their recipient or token refused. */
public final class CreditTable {
  private static final String IS_TRANSFER =
      " WHERE transaction_hash = ? AND recipient = ? AND token = ? AND amount = ?";

  private CreditTable() {}

  /** A transfer that a transaction of the ledger's tried to make. */
  public record Transfer(Bytes32 transaction, Address recipient, Address token, Amount amount) {
    private Object[] values() {
      return new Object[] {
        transaction.toBytes(), recipient.toBytes(), token.toBytes(), new BigDecimal(amount.units())
      };
    }
  }

  /** A credit that the node may yet claim by itself. */
  public record Unclaimed(long chainId, Transfer transfer, Instant since) {}

  /** False if it was known already. */
  public static boolean add(Handle handle, Unclaimed credit) {
    Object[] transfer = credit.transfer().values();
    return handle.execute(
            "INSERT INTO ledger_credit (transaction_hash, recipient, token, amount, chain_id, unclaimed_since)"
                + " VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
            transfer[0],
            transfer[1],
            transfer[2],
            transfer[3],
            credit.chainId(),
            credit.since().getEpochSecond())
        > 0;
  }

  public static List<Unclaimed> unclaimed(Handle handle) {
    return handle
        .select(
            "SELECT chain_id, transaction_hash, recipient, token, amount, unclaimed_since"
                + " FROM ledger_credit WHERE unclaimed_since IS NOT NULL")
        .map(
            (row, context) ->
                new Unclaimed(
                    row.getLong("chain_id"),
                    new Transfer(
                        Bytes32.of(row.getBytes("transaction_hash")),
                        Address.of(row.getBytes("recipient")),
                        Address.of(row.getBytes("token")),
                        new Amount(row.getBigDecimal("amount").toBigIntegerExact())),
                    Instant.ofEpochSecond(row.getLong("unclaimed_since"))))
        .list();
  }

  /** From now on the node does nothing about it. */
  public static int leave(Handle handle, Unclaimed credit) {
    return handle.execute(
        "UPDATE ledger_credit SET unclaimed_since = NULL" + IS_TRANSFER,
        credit.transfer().values());
  }

  /** Whether it was to take funds of the node's out of a channel. */
  public static boolean isSettlement(Handle handle, Transfer transfer) {
    return handle
        .select("SELECT 1 FROM settlement" + IS_TRANSFER, transfer.values())
        .mapTo(int.class)
        .findFirst()
        .isPresent();
  }

  /** Whether the ledger kept it as a credit. */
  public static boolean has(Handle handle, Transfer transfer) {
    return handle
        .select("SELECT 1 FROM ledger_credit" + IS_TRANSFER, transfer.values())
        .mapTo(int.class)
        .findOne()
        .isPresent();
  }
}
