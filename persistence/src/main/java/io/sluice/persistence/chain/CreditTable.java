package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigDecimal;
import org.jdbi.v3.core.Handle;

/** The payouts of the node's channels that their recipient or token refused. */
public final class CreditTable {
  private CreditTable() {}

  /** A transfer that a transaction of the ledger's tried to make. */
  public record Transfer(Bytes32 transaction, Address recipient, Address token, Amount amount) {
    private Object[] values() {
      return new Object[] {
        transaction.toBytes(), recipient.toBytes(), token.toBytes(), new BigDecimal(amount.units())
      };
    }
  }

  public static int add(Handle handle, Transfer refused) {
    return handle.execute(
        "INSERT INTO ledger_credit (transaction_hash, recipient, token, amount)"
            + " VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
        refused.values());
  }

  /** Whether the ledger kept it as a credit. */
  public static boolean has(Handle handle, Transfer transfer) {
    return handle
        .select(
            "SELECT 1 FROM ledger_credit"
                + " WHERE transaction_hash = ? AND recipient = ? AND token = ? AND amount = ?",
            transfer.values())
        .mapTo(int.class)
        .findOne()
        .isPresent();
  }
}
