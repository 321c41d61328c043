package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.rpc.Receipt;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.Optional;

/** Finds out what was mined under each nonce, and ends its call once that is confirmed. */
final class Confirmations {
  private static final int BLOCKS_SEARCHED_AT_ONCE = 32;

  private final int depth;
  private final EthClient eth;
  private final OutboxStore store;
  private final Address owner;

  private record Mined(Slot.Attempt attempt, Receipt receipt) {
    boolean isSuccess() {
      return attempt.carriesCall() && receipt.succeeded();
    }
  }

  Confirmations(int depth, EthClient eth, OutboxStore store, Address owner) {
    this.depth = depth;
    this.eth = eth;
    this.store = store;
    this.owner = owner;
  }

  /** True if a search is unfinished. */
  boolean run(Account account) {
    store.unmined(account).forEach(slot -> slot.lost = false);
    store.stranded(account).forEach(slot -> slot.lost = true);
    List<Slot> slots = store.mined(account);
    if (slots.isEmpty()) {
      return false;
    }
    // A deadline cannot wait for a loss to be confirmed, and a claim is safe to send twice.
    for (Slot slot : slots) {
      if (store.jobOf(slot).filter(job -> job.call.deadline() != null).isPresent()) {
        slot.lost = !find(slot).map(Mined::isSuccess).orElse(false);
      }
    }
    Block confirmed = eth.below(account.head(), depth);
    long confirmedNonce = eth.nonce(owner, confirmed);
    boolean searching = false;
    for (Slot slot : slots.stream().filter(it -> it.nonce() < confirmedNonce).toList()) {
      Optional<Mined> mined = find(slot);
      if (mined.isPresent()) {
        end(slot, mined.get(), confirmed);
      } else if (provesTakenByAnother(slot, confirmed)) {
        store.release(slot);
      } else {
        searching = true;
      }
    }
    return searching;
  }

  private Optional<Mined> find(Slot slot) {
    for (int i = slot.attempts().size() - 1; i >= 0; i--) {
      Slot.Attempt attempt = slot.attempts().get(i);
      Optional<Receipt> receipt = eth.receipt(attempt.hash());
      if (receipt.isPresent()) {
        return Optional.of(new Mined(attempt, receipt.get()));
      }
    }
    return Optional.empty();
  }

  private void end(Slot slot, Mined mined, Block confirmed) {
    Receipt receipt = mined.receipt();
    if (receipt.blockNumber() > confirmed.number()) {
      throw eth.distrust("sent a receipt that disagrees with the account's nonce");
    }
    if (!receipt.blockHash().equals(confirmed.hash())) {
      eth.requireOnChain(receipt.blockNumber(), receipt.blockHash());
    }
    PendingCall job = store.jobOf(slot).orElse(null);
    if (job == null) {
      store.release(slot);
    } else if (mined.isSuccess()) {
      store.confirm(slot, job, mined.attempt().hash());
    } else if (job.slots.size() > 1 || !(mined.attempt().carriesCall() || job.call.spends())) {
      store.release(slot);
    } else if (mined.attempt().carriesCall()) {
      String detail = "transaction " + mined.attempt().hash() + " reverted" + cause(job);
      store.fail(slot, job, Reason.TRANSACTION_FAILED.because(detail));
    } else {
      String detail = "the transaction was stuck, and was cancelled; nothing was paid but gas";
      store.fail(slot, job, Reason.TRANSACTION_FAILED.because(detail));
    }
  }

  /** A receipt names no error, so this runs the call again. */
  private String cause(PendingCall job) {
    try {
      eth.estimateGas(owner, job.toCall());
      return "";
    } catch (ProviderException e) {
      return e.isAnswer() ? "; " + Reverts.describe(e) : "";
    }
  }

  /**
   * A missing receipt proves nothing: the provider's index may lag, and sending a deposit again
   * would pay twice. Only the blocks themselves show that the key was used elsewhere.
   */
  private boolean provesTakenByAnother(Slot slot, Block confirmed) {
    long last = Math.min(confirmed.number(), slot.searchedToBlock + BLOCKS_SEARCHED_AT_ONCE);
    while (slot.searchedToBlock < last) {
      List<Bytes32> inBlock = eth.transactionsIn(slot.searchedToBlock + 1);
      if (slot.attempts().stream().map(Slot.Attempt::hash).anyMatch(inBlock::contains)) {
        throw eth.distrust("has no receipt for a transaction that is mined");
      }
      slot.searchedToBlock++;
    }
    return slot.searchedToBlock >= confirmed.number();
  }
}
