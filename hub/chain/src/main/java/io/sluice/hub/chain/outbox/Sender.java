package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.persistence.chain.OutboxTransaction;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Signs a transaction, stores it, and only then broadcasts it. */
final class Sender {
  /** Not a refusal: the next head shows what took the nonce. */
  private static final Pattern NONCE_MINED =
      Pattern.compile("nonce too low|old ?nonce", Pattern.CASE_INSENSITIVE);

  private final EthClient eth;
  private final Signer signer;
  private final OutboxStore store;
  private final int confirmations;

  Sender(EthClient eth, Signer signer, OutboxStore store, int confirmations) {
    this.eth = eth;
    this.signer = signer;
    this.store = store;
    this.confirmations = confirmations;
  }

  Address address() {
    return signer.address();
  }

  /** What uses up a nonce and does nothing else. */
  ContractCall nothing() {
    return ContractCall.to(signer.address(), Bytes.EMPTY);
  }

  /** Takes the next nonce. */
  void send(@Nullable String key, ContractCall call, long gasLimit, Fees fees, Account account) {
    long afterBlock = Math.max(0, account.head().number() - confirmations);
    Transaction transaction = new Transaction(store.freeNonce(account), call, gasLimit, fees);
    store(transaction, 0, key, afterBlock, account);
  }

  void reprice(Slot slot, Fees fees, Account account) {
    Transaction old = slot.newest().transaction();
    Transaction dearer = new Transaction(old.nonce(), old.call(), old.gasLimit(), fees);
    replace(slot, dearer, slot.newest().stored().callKey(), account);
  }

  void cancel(Slot slot, Fees fees, Account account) {
    replace(
        slot, new Transaction(slot.nonce(), nothing(), Transaction.PLAIN_GAS, fees), null, account);
  }

  /** A failure is noted on the slot, and keeps no other transaction from going out. */
  void broadcast(Slot slot, Account account) {
    try {
      eth.broadcast(slot.newest().stored().signed());
    } catch (ProviderException e) {
      String answer = String.valueOf(e.getMessage());
      if (!NONCE_MINED.matcher(answer).find()) {
        slot.broadcastAt = null;
        slot.failedBroadcasts++;
        slot.lastRefusal = answer;
        return;
      }
    }
    slot.broadcastAt = account.head().hash();
    slot.failedBroadcasts = 0;
  }

  private void replace(Slot slot, Transaction transaction, @Nullable String key, Account account) {
    store(transaction, slot.attempts().size(), key, slot.first().stored().afterBlock(), account);
  }

  private void store(
      Transaction transaction,
      int attempt,
      @Nullable String key,
      long afterBlock,
      Account account) {
    Bytes signed = transaction.sign(eth.chainId(), signer);
    Slot slot =
        store.add(new OutboxTransaction(transaction.nonce(), attempt, key, afterBlock, signed));
    slot.waitingSince = account.head();
    broadcast(slot, account);
  }
}
