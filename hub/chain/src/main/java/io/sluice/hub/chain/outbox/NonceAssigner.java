package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives nonces only to calls that can be mined now, so that no call blocks a later one. */
final class NonceAssigner {
  /** A mempool holds only so many of one account's transactions. Half are kept for deadlines. */
  private static final int MAX_UNMINED = 64;

  /** A reset and an approval, twice over. More would mean that the token ignores them. */
  private static final int MAX_APPROVALS = 4;

  private final ChainConfig config;
  private final EthClient eth;
  private final TokenContracts tokens;
  private final OutboxStore store;
  private final TransactionSender sender;

  NonceAssigner(ChainConfig config, EthClient eth, OutboxStore store, TransactionSender sender) {
    this.config = config;
    this.eth = eth;
    this.tokens = new TokenContracts(eth);
    this.store = store;
    this.sender = sender;
  }

  void run(AccountState account) {
    store.calls().stream()
        .filter(queued -> !queued.needsNonce())
        .forEach(queued -> queued.awaitedGas = 0);
    ProviderException unexplained = null;
    for (QueuedCall queued :
        store.calls().stream()
            .filter(QueuedCall::needsNonce)
            .sorted(QueuedCall.BY_URGENCY)
            .toList()) {
      int room = queued.call.deadline() == null ? MAX_UNMINED / 2 : MAX_UNMINED;
      if (store.unmined(account).size() < room) {
        try {
          dispatch(queued, account);
        } catch (ProviderException e) {
          if (e.kind() != ProviderException.Kind.UNEXPLAINED) {
            throw e;
          }
          // The provider may balk at this call alone, which must not hold up the others.
          unexplained = e;
        }
      }
    }
    while (store.hasGap(account)) {
      sender.send(null, sender.noOp(), sender.noOpGas(account), account.market(1), account);
    }
    if (unexplained != null) {
      throw unexplained;
    }
  }

  private void dispatch(QueuedCall queued, AccountState account) {
    if (queued.waitsForGas()
        && price(queued, queued.toCall(), queued.awaitedGas, account).isEmpty()) {
      return;
    }
    queued.awaitedGas = 0;
    try {
      if (!queued.call.needsAllowance() || arrangeAllowance(queued, account)) {
        send(queued, queued.key(), queued.toCall(), account);
      }
    } catch (ProviderException e) {
      if (!e.isAnswer()) {
        throw e;
      }
      store.failUnsent(queued, Reason.TRANSACTION_FAILED.because(Reverts.describe(e)));
      if (!queued.call.spends()) {
        // A claim protects funds, so its next try asks another provider.
        eth.switchProvider();
      }
    }
  }

  /** Sends the queued call itself, or, with no key, an approval for it. */
  private void send(
      QueuedCall queued, @Nullable String key, ContractCall call, AccountState account) {
    long estimate = eth.estimateGas(sender.address(), call);
    if (!queued.call.allowsGas(estimate)) {
      store.failUnsent(
          queued,
          Reason.TRANSACTION_FAILED.because(
              "it would take " + estimate + " gas, and is not worth that"));
      return;
    }
    long gas = account.gasLimitFor(call, estimate);
    boolean callsToken = !queued.call.asset().isZero() && queued.call.asset().equals(call.target());
    if (callsToken && tokens.returnsFalse(sender.address(), call, account.head())) {
      store.failUnsent(queued, Reason.TRANSACTION_FAILED.because("the token would return false"));
      return;
    }
    Optional<Fees> fees = price(queued, call, gas, account);
    if (fees.isPresent()) {
      sender.send(key, call, gas, fees.get(), account);
    } else if (queued.call.spends()) {
      store.failUnsent(
          queued,
          Reason.NO_GAS.because(
              "%s needs %s for gas, and does not have it"
                  .formatted(
                      sender.address(),
                      Quantity.wei(
                          eth.chainId(), account.maxCost(call, gas).subtract(call.value())))));
    } else {
      queued.awaitedGas = gas;
    }
  }

  /** The market's price, or less if that is all the account has and it can still be mined. */
  private Optional<Fees> price(
      QueuedCall queued, ContractCall call, long gas, AccountState account) {
    BigInteger affordable = account.affordablePrice(store.uncommitted(account), call, gas);
    Fees market = account.marketFor(queued.deadline(), config.timing().inclusion());
    return affordable.compareTo(account.leastPrice()) < 0
        ? Optional.empty()
        : Optional.of(market.cappedAt(affordable));
  }

  /**
   * True if the ledger may take the deposit now. An approval overwrites the allowance, so it is
   * sent only while no deposit of the token is under way, and covers all that wait.
   */
  private boolean arrangeAllowance(QueuedCall queued, AccountState account) {
    Address token = queued.call.asset();
    Address ledger = config.ledger().contract();
    if (store.unmined(account).stream().anyMatch(pending -> pending.approves(token))) {
      return false;
    }
    BigInteger underWay = deposits(token, other -> !other.needsNonce() && !other.isMined(account));
    BigInteger allowance = tokens.allowance(token, sender.address(), ledger, account.head());
    if (allowance.subtract(underWay).compareTo(queued.call.amount().units()) >= 0) {
      return true;
    }
    if (underWay.signum() > 0) {
      return false;
    }
    if (queued.approvals++ == MAX_APPROVALS) {
      store.failUnsent(queued, Reason.TRANSACTION_FAILED.because("the token grants no allowance"));
      return false;
    }
    ContractCall approval =
        TokenContracts.approve(token, ledger, deposits(token, QueuedCall::needsNonce));
    boolean resetFirst = allowance.signum() > 0 && isRefused(approval, account);
    send(
        queued,
        null,
        resetFirst ? TokenContracts.approve(token, ledger, BigInteger.ZERO) : approval,
        account);
    return false;
  }

  private boolean isRefused(ContractCall approval, AccountState account) {
    try {
      return tokens.returnsFalse(sender.address(), approval, account.head());
    } catch (ProviderException e) {
      if (!e.isAnswer()) {
        throw e;
      }
      return true;
    }
  }

  private BigInteger deposits(Address token, Predicate<QueuedCall> which) {
    return store.calls().stream()
        .filter(queued -> queued.call.needsAllowance() && queued.call.asset().equals(token))
        .filter(which)
        .map(queued -> queued.call.amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
