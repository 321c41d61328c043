package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The node's account at one head. {@code nonce} is the first one that is not mined. */
record Account(Block head, long nonce, BigInteger balance, BigInteger suggestedTip) {
  /** Enough for a dispute and a batch of reveals. */
  private static final long RESERVE_GAS = 1_000_000;

  static Account read(EthClient eth, Address owner, @Nullable Account last) {
    Block head = eth.head();
    boolean sameHead = last != null && last.head.hash().equals(head.hash());
    return new Account(
        head,
        eth.nonce(owner, head),
        eth.balance(owner, head),
        last != null && sameHead ? last.suggestedTip : eth.suggestedTip());
  }

  Fees market(int tipMultiple) {
    return Fees.market(head, suggestedTip, tipMultiple);
  }

  /** Doubles the tip at four, two and one inclusion times before the deadline. */
  Fees marketFor(Instant deadline, Duration inclusion) {
    int tipMultiple = 1;
    for (int times = 4; times >= 1; times /= 2) {
      if (head.time().plus(inclusion.multipliedBy(times)).isAfter(deadline)) {
        tipMultiple *= 2;
      }
    }
    return market(tipMultiple);
  }

  /** The least price that the next block is sure to allow. */
  BigInteger leastPrice() {
    return new Fees(BigInteger.ZERO, head.baseFee()).raised().max();
  }

  /** The coin that is kept for protecting funds. */
  BigInteger reserve() {
    return market(1).maxCost(RESERVE_GAS);
  }
}
