package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.ReceiptLogs;
import io.sluice.protocol.books.ReceiptCheck;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;

/** Finds out from a transaction's logs who paid for a deposit, and what fee it paid. */
public final class DepositReceipts {
  private static final Bytes32 TRANSFER = Hashes.keccak("Transfer(address,address,uint256)");
  private static final Bytes32 FORWARDED =
      Hashes.keccak("Forwarded(address,address,address,uint256,uint128)");

  private final Address ledger;
  private final Address factory;
  private final Address wallet;

  public DepositReceipts(Address ledger, Address wallet) {
    this.ledger = ledger;
    this.factory = new DepositFactoryCalls(ledger).factory();
    this.wallet = wallet;
  }

  /** A transaction may make many deposits. Each one's transfers come just before its own log. */
  public ReceiptCheck.Finding read(ReceiptLogs receipt, ReceiptCheck check) {
    boolean own = receipt.sender().equals(wallet);
    Address token = check.occasion().token();
    BigInteger paid = BigInteger.ZERO;
    BigInteger fee = BigInteger.ZERO;
    for (ReceiptLogs.Emitted log : receipt.logs()) {
      if (is(log, token, TRANSFER, 1)
          && log.topics().size() == 3
          && namesWallet(log.topics().get(1))) {
        paid = paid.add(word(log, 0));
      } else if (is(log, factory, FORWARDED, 3)) {
        fee = word(log, 2);
      } else if (is(log, ledger, LedgerEvent.DEPOSITED.topic(), 1)) {
        if (word(log, 0).longValue() == check.logNumber()) {
          return new ReceiptCheck.Finding(own, own && token.isZero() ? check.amount() : paid, fee);
        }
        paid = BigInteger.ZERO;
        fee = BigInteger.ZERO;
      }
    }
    return new ReceiptCheck.Finding(own, BigInteger.ZERO, BigInteger.ZERO);
  }

  private boolean namesWallet(Bytes32 topic) {
    return new BigInteger(1, topic.toBytes()).equals(new BigInteger(1, wallet.toBytes()));
  }

  private static boolean is(ReceiptLogs.Emitted log, Address contract, Bytes32 topic, int words) {
    return log.contract().equals(contract)
        && log.topics().indexOf(topic) == 0
        && log.data().length() >= words * Bytes32.LENGTH;
  }

  private static BigInteger word(ReceiptLogs.Emitted log, int index) {
    return new BigInteger(1, log.data().toBytes(), index * Bytes32.LENGTH, Bytes32.LENGTH);
  }
}
