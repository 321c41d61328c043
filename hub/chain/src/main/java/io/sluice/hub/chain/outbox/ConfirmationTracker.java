package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.rpc.Receipt;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Finds out what was mined under each nonce, and ends its call once that is confirmed. */
final class ConfirmationTracker {
  private static final int BLOCKS_SEARCHED_AT_ONCE = 32;

  private final ChainConfig config;
  private final EthClient eth;
  private final OutboxStore store;
  private final Address owner;

  Consumer<Receipt> beforeEnding = receipt -> {};
  BiConsumer<Long, List<BookEntry>> books = (nonce, entries) -> {};

  private record Mined(PendingNonce.Attempt attempt, Receipt receipt) {
    boolean isSuccess() {
      return attempt.carriesCall() && receipt.succeeded();
    }
  }

  ConfirmationTracker(ChainConfig config, EthClient eth, OutboxStore store, Address owner) {
    this.config = config;
    this.eth = eth;
    this.store = store;
    this.owner = owner;
  }

  /** True if blocks remain to be searched for a nonce that has no receipt. */
  boolean run(AccountState account) {
    for (PendingNonce pending : store.unmined(account)) {
      pending.lost = false;
      pending.usedUnder = null;
      pending.minedInBlock = 0;
    }
    store.stranded(account).forEach(pending -> pending.lost = true);
    List<PendingNonce> nonces = store.mined(account);
    if (nonces.isEmpty()) {
      return false;
    }
    // A deadline cannot wait for a loss to be confirmed, and a claim is safe to send twice.
    for (PendingNonce pending : nonces) {
      if (store.callOf(pending).filter(queued -> queued.call.deadline() != null).isPresent()) {
        pending.lost = !find(pending).map(Mined::isSuccess).orElse(false);
      }
    }
    Block confirmed = eth.confirmed(account.head(), config.finality());
    boolean searching = false;
    for (PendingNonce pending : nonces) {
      searching |= track(pending, account.head(), confirmed);
    }
    if (config.finality() instanceof Finality.Tag
        && config.isPastConfirmation(confirmed.time(), account.head().time())) {
      eth.switchProvider();
    }
    return searching;
  }

  /**
   * Goes by receipts and blocks, since an ordinary node no longer has the account's nonce at a
   * confirmed block. True if blocks remain to be searched.
   */
  private boolean track(PendingNonce pending, Block head, Block confirmed) {
    Block usedUnder = Objects.requireNonNullElse(pending.usedUnder, head);
    pending.usedUnder = usedUnder;
    if (Math.min(pending.minedInBlock, usedUnder.number()) > confirmed.number()) {
      return false;
    }
    Optional<Mined> mined = find(pending);
    pending.minedInBlock = mined.map(it -> it.receipt().blockNumber()).orElse(0L);
    if (mined.isPresent() && pending.minedInBlock <= confirmed.number()) {
      end(pending, mined.get(), confirmed);
    } else if (usedUnder.number() > confirmed.number()) {
      return false;
    } else if (!eth.hashAt(usedUnder.number(), confirmed).equals(usedUnder.hash())) {
      pending.usedUnder = head;
    } else if (mined.isPresent()) {
      throw eth.distrust("sent a receipt that disagrees with the account's nonce");
    } else if (isProvenUsedElsewhere(pending, usedUnder)) {
      store.release(pending);
    } else {
      return true;
    }
    return false;
  }

  private Optional<Mined> find(PendingNonce pending) {
    for (int i = pending.attempts().size() - 1; i >= 0; i--) {
      PendingNonce.Attempt attempt = pending.attempts().get(i);
      Optional<Receipt> receipt = eth.receipt(attempt.hash());
      if (receipt.isPresent()) {
        return Optional.of(new Mined(attempt, receipt.get()));
      }
    }
    return Optional.empty();
  }

  private void end(PendingNonce pending, Mined mined, Block confirmed) {
    Receipt receipt = mined.receipt();
    if (!receipt.blockHash().equals(confirmed.hash())) {
      eth.requireOnChain(receipt.blockNumber(), receipt.blockHash());
    }
    beforeEnding.accept(receipt);
    QueuedCall queued = store.callOf(pending).orElse(null);
    books.accept(
        pending.nonce(),
        MinedEntries.of(
            eth.chainId(),
            owner,
            confirmed.time(),
            mined.attempt(),
            receipt,
            queued == null ? null : queued.call));
    if (queued == null) {
      store.release(pending);
    } else if (mined.isSuccess()) {
      store.confirm(pending, queued, mined.attempt().hash());
    } else if (queued.nonces.size() > 1
        || !(mined.attempt().carriesCall() || queued.call.spends())) {
      store.release(pending);
    } else if (mined.attempt().carriesCall()) {
      String detail = "transaction " + mined.attempt().hash() + " reverted" + cause(queued);
      store.fail(pending, queued, Reason.TRANSACTION_FAILED.because(detail));
    } else {
      String detail = "the transaction was stuck, and was cancelled; nothing was paid but gas";
      store.fail(pending, queued, Reason.TRANSACTION_FAILED.because(detail));
    }
  }

  /** A receipt names no error, so this runs the call again. */
  private String cause(QueuedCall queued) {
    try {
      eth.estimateGas(owner, queued.toCall());
      return "";
    } catch (ProviderException e) {
      return e.isAnswer() ? "; " + Reverts.describe(e) : "";
    }
  }

  /**
   * A missing receipt proves nothing: the provider's index may lag, and sending a deposit again
   * would pay twice. Only the blocks themselves show that the key was used elsewhere.
   */
  private boolean isProvenUsedElsewhere(PendingNonce pending, Block confirmed) {
    long last = Math.min(confirmed.number(), pending.searchedToBlock + BLOCKS_SEARCHED_AT_ONCE);
    while (pending.searchedToBlock < last) {
      List<Bytes32> inBlock = eth.transactionsIn(pending.searchedToBlock + 1);
      if (pending.attempts().stream().map(PendingNonce.Attempt::hash).anyMatch(inBlock::contains)) {
        throw eth.distrust("has no receipt for a transaction that is mined");
      }
      pending.searchedToBlock++;
    }
    return pending.searchedToBlock >= confirmed.number();
  }
}
