package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.gas.ChainCosts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The node's account at one head. {@code nonce} is the first one that is not mined. */
record AccountState(
    Block head, long nonce, BigInteger balance, BigInteger suggestedTip, ChainCosts costs) {

  private static final BigInteger MAX_GAS = BigInteger.ONE.shiftLeft(50);

  static AccountState read(
      EthClient eth,
      Address owner,
      @Nullable AccountState last,
      Function<Block, ChainCosts> costs) {
    Block head = eth.head();
    boolean sameHead = last != null && last.head.hash().equals(head.hash());
    return new AccountState(
        head,
        eth.nonce(owner, head),
        eth.balance(owner, head),
        last != null && sameHead ? last.suggestedTip : eth.suggestedTip(),
        costs.apply(head));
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

  /** The gas of each call at today's prices. */
  GasUse use() {
    return costs.at(price());
  }

  /** What a reveal costs in the next block, in wei. */
  Amount revealPrice() {
    return Amount.clamped(price().multiply(BigInteger.valueOf(use().reveal(1))));
  }

  /**
   * A plain payment gets no room, so that a wallet can be emptied. Any other call may find that it
   * has to fill one more storage slot.
   */
  long gasLimitFor(ContractCall call, long estimate) {
    GasUse execution = costs.execution();
    return call.data().length() == 0
            && estimate <= execution.plain()
            && !costs.fees().chargedAsGas()
        ? estimate
        : Transaction.gasLimitFor(estimate, execution.perSecret(), head);
  }

  /** What the account must hold for a node to take this transaction. */
  BigInteger maxCost(Transaction transaction) {
    return transaction
        .maxCost()
        .add(costs.fees().besideGas(transaction.call(), transaction.gasLimit()));
  }

  /** The same for a call that is sent now. */
  BigInteger maxCost(ContractCall call, long gasLimit) {
    return maxCost(new Transaction(nonce, call, gasLimit, market(1)));
  }

  /** The highest price of gas at which these funds pay for a call. */
  BigInteger affordablePrice(BigInteger funds, ContractCall call, long gasLimit) {
    return funds
        .subtract(call.value())
        .subtract(costs.fees().besideGas(call, gasLimit))
        .divide(BigInteger.valueOf(gasLimit));
  }

  /** The gas that some coin buys, at the most that a transaction sent now may come to pay. */
  long gasFor(BigInteger coin) {
    BigInteger price = market(1).maxCost(1);
    return (price.signum() == 0 ? MAX_GAS : coin.max(BigInteger.ZERO).divide(price).min(MAX_GAS))
        .longValue();
  }

  private BigInteger price() {
    return head.baseFee().add(market(1).tip());
  }
}
