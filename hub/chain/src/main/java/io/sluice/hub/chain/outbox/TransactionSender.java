package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.hub.config.Finality;
import io.sluice.persistence.chain.OutboxTransaction;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Signs a transaction, stores it, and only then broadcasts it. */
final class TransactionSender {
  private static final Address NOBODY = Address.parse("0x000000000000000000000000000000000000dead");

  private final EthClient eth;
  private final Signer signer;
  private final OutboxStore store;
  private final Finality finality;

  TransactionSender(EthClient eth, Signer signer, OutboxStore store, Finality finality) {
    this.eth = eth;
    this.signer = signer;
    this.store = store;
    this.finality = finality;
  }

  Address address() {
    return signer.address();
  }

  /** A call that uses up a nonce and does nothing else. */
  ContractCall noOp() {
    return ContractCall.to(signer.address(), Bytes.EMPTY);
  }

  /**
   * Estimated for an address without code, since the node's own may delegate to one that reverts.
   */
  long noOpGas(AccountState account) {
    ContractCall call = ContractCall.to(NOBODY, Bytes.EMPTY);
    return account.gasLimitFor(call, eth.estimateGas(signer.address(), call));
  }

  /**
   * The estimate of a transaction that has outgrown its limit. That happens on Arbitrum when the L1
   * fee rises or gas gets cheaper, and on any chain at a fork.
   */
  OptionalLong outgrown(Transaction sent) {
    try {
      long estimate = eth.estimateGas(signer.address(), sent.call());
      return estimate > sent.gasLimit() ? OptionalLong.of(estimate) : OptionalLong.empty();
    } catch (ProviderException e) {
      return OptionalLong.empty(); // It may revert only until the nonces before it are mined.
    }
  }

  /** Takes the next nonce. */
  void send(
      @Nullable String key, ContractCall call, long gasLimit, Fees fees, AccountState account) {
    long afterBlock = eth.confirmedNumber(account.head(), finality);
    Transaction transaction = new Transaction(store.freeNonce(account), call, gasLimit, fees);
    store(transaction, 0, key, afterBlock, account);
  }

  void reprice(PendingNonce pending, long gasLimit, Fees fees, AccountState account) {
    Transaction old = pending.newest().transaction();
    Transaction bumped = new Transaction(old.nonce(), old.call(), gasLimit, fees);
    replace(pending, bumped, pending.newest().stored().callKey(), account);
  }

  void cancel(PendingNonce pending, long gasLimit, Fees fees, AccountState account) {
    replace(pending, new Transaction(pending.nonce(), noOp(), gasLimit, fees), null, account);
  }

  /** A failure is noted on the nonce, and keeps no other transaction from going out. */
  void broadcast(PendingNonce pending, AccountState account) {
    try {
      eth.broadcast(pending.newest().stored().signed());
    } catch (ProviderException e) {
      // A used nonce is no refusal: the next head shows what took it.
      if (!e.isNonceUsed()) {
        pending.broadcastAt = null;
        pending.providerFailed = !e.isAnswer();
        if (e.isAnswer()) {
          pending.failedBroadcasts++;
        }
        pending.lastRefusal = String.valueOf(e.getMessage());
        return;
      }
    }
    pending.broadcastAt = account.head().hash();
    pending.failedBroadcasts = 0;
    pending.providerFailed = false;
  }

  private void replace(
      PendingNonce pending, Transaction transaction, @Nullable String key, AccountState account) {
    store(
        transaction,
        pending.attempts().size(),
        key,
        pending.first().stored().afterBlock(),
        account);
  }

  private void store(
      Transaction transaction,
      int attempt,
      @Nullable String key,
      long afterBlock,
      AccountState account) {
    Bytes signed = transaction.sign(eth.chainId(), signer);
    PendingNonce pending =
        store.add(new OutboxTransaction(transaction.nonce(), attempt, key, afterBlock, signed));
    pending.waitingSince = account.head();
    broadcast(pending, account);
  }
}
