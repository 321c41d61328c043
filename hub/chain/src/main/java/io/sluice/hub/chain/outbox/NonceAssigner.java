package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives nonces to the calls that can be mined now. One that cannot takes none, so none waits. */
final class NonceAssigner {
  /** Nodes keep only so many transactions of one account. The upper half is for deadlines. */
  private static final int MAX_UNMINED = 64;

  /** A reset and an approval, twice over. More would mean that the token ignores them. */
  private static final int MAX_APPROVALS = 4;

  private final ChainConfig config;
  private final EthClient eth;
  private final TokenContracts tokens;
  private final OutboxStore store;
  private final Sender sender;

  NonceAssigner(ChainConfig config, EthClient eth, OutboxStore store, Sender sender) {
    this.config = config;
    this.eth = eth;
    this.tokens = new TokenContracts(eth);
    this.store = store;
    this.sender = sender;
  }

  void run(Account account) {
    store.jobs().stream().filter(job -> !job.needsNonce()).forEach(job -> job.awaitedGas = 0);
    for (PendingCall job :
        store.jobs().stream()
            .filter(PendingCall::needsNonce)
            .sorted(PendingCall.BY_URGENCY)
            .toList()) {
      int room = job.call.deadline() == null ? MAX_UNMINED / 2 : MAX_UNMINED;
      if (store.unmined(account).size() < room) {
        dispatch(job, account);
      }
    }
    while (store.hasGap(account)) {
      sender.send(null, sender.nothing(), Transaction.PLAIN_GAS, account.market(1), account);
    }
  }

  private void dispatch(PendingCall job, Account account) {
    if (job.waitsForGas() && price(job, job.toCall(), job.awaitedGas, account).isEmpty()) {
      return;
    }
    job.awaitedGas = 0;
    try {
      if (!job.call.needsAllowance() || arrangeAllowance(job, account)) {
        send(job, job.key(), job.toCall(), account);
      }
    } catch (ProviderException e) {
      if (!e.isAnswer()) {
        throw e;
      }
      store.failUnsent(job, Reason.TRANSACTION_FAILED.because(Reverts.describe(e)));
      if (!job.call.spends()) {
        // Too much rests on this call to take one provider's word when it is repeated.
        eth.switchProvider();
      }
    }
  }

  /** Sends the job's own call, or with no key one that prepares it. */
  private void send(PendingCall job, @Nullable String key, ContractCall call, Account account) {
    long gas = Transaction.gasLimitFor(eth.estimateGas(sender.address(), call), account.head());
    boolean callsToken = !job.call.asset().isZero() && job.call.asset().equals(call.target());
    if (callsToken && tokens.returnsFalse(sender.address(), call, account.head())) {
      store.failUnsent(job, Reason.TRANSACTION_FAILED.because("the token would return false"));
      return;
    }
    Optional<Fees> fees = price(job, call, gas, account);
    if (fees.isPresent()) {
      sender.send(key, call, gas, fees.get(), account);
    } else if (job.call.spends()) {
      store.failUnsent(
          job,
          Reason.NO_GAS.because(
              "%s needs %s wei for gas, and no longer has it"
                  .formatted(sender.address(), account.market(1).maxCost(gas))));
    } else {
      job.awaitedGas = gas;
    }
  }

  /** The market's price, or less if that is all the account has and it can still be mined. */
  private Optional<Fees> price(PendingCall job, ContractCall call, long gas, Account account) {
    BigInteger affordable =
        store.uncommitted(account).subtract(call.value()).divide(BigInteger.valueOf(gas));
    Fees market = account.marketFor(job.deadline(), config.timing().inclusion());
    return affordable.compareTo(account.leastPrice()) < 0
        ? Optional.empty()
        : Optional.of(market.cappedAt(affordable));
  }

  /**
   * True if the ledger may take the deposit now. An approval overwrites the allowance, so it is
   * sent only while no deposit of the token is under way, and covers all that wait.
   */
  private boolean arrangeAllowance(PendingCall job, Account account) {
    Address token = job.call.asset();
    Address ledger = config.ledger().contract();
    if (store.unmined(account).stream().anyMatch(slot -> slot.approves(token))) {
      return false;
    }
    BigInteger underWay = deposits(token, other -> !other.needsNonce() && !other.isMined(account));
    BigInteger allowance = tokens.allowance(token, sender.address(), ledger, account.head());
    if (allowance.subtract(underWay).compareTo(job.call.amount().units()) >= 0) {
      return true;
    }
    if (underWay.signum() > 0) {
      return false;
    }
    if (job.approvals++ == MAX_APPROVALS) {
      store.failUnsent(job, Reason.TRANSACTION_FAILED.because("the token grants no allowance"));
      return false;
    }
    ContractCall approval =
        TokenContracts.approve(token, ledger, deposits(token, PendingCall::needsNonce));
    boolean resetFirst = allowance.signum() > 0 && isRefused(approval, account);
    send(
        job,
        null,
        resetFirst ? TokenContracts.approve(token, ledger, BigInteger.ZERO) : approval,
        account);
    return false;
  }

  private boolean isRefused(ContractCall approval, Account account) {
    try {
      return tokens.returnsFalse(sender.address(), approval, account.head());
    } catch (ProviderException e) {
      if (!e.isAnswer()) {
        throw e;
      }
      return true;
    }
  }

  private BigInteger deposits(Address token, Predicate<PendingCall> which) {
    return store.jobs().stream()
        .filter(job -> job.call.needsAllowance() && job.call.asset().equals(token))
        .filter(which)
        .map(job -> job.call.amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
