package io.sluice.hub.chain.outbox;

import io.sluice.persistence.chain.OutboxCall;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.chain.OutboxTransaction;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The outbox's tables, mirrored in memory. Each change is stored first, then made, then told. */
final class OutboxStore {
  /** The most unused nonces that are worth filling with empty transactions. */
  private static final int MAX_GAP = 64;

  private final OutboxTables tables;
  private final CallResults results;
  private final Map<String, PendingCall> jobs = new LinkedHashMap<>();
  private final NavigableMap<Long, Slot> slots = new TreeMap<>();
  private long usedNonces;
  private boolean inStep;

  OutboxStore(OutboxTables tables, CallResults results) {
    this.tables = tables;
    this.results = results;
  }

  /** Reads the tables at the start, and after a write whose outcome is unknown. True if it did. */
  boolean ensureLoaded() {
    if (inStep) {
      return false;
    }
    OutboxTables.Pending pending = await(tables.load());
    jobs.clear();
    slots.clear();
    pending.calls().forEach(call -> jobs.put(call.key(), new PendingCall(call)));
    pending.transactions().forEach(this::mirror);
    usedNonces = pending.usedNonces();
    inStep = true;
    return true;
  }

  boolean isEmpty() {
    return jobs.isEmpty() && slots.isEmpty();
  }

  boolean has(String key) {
    return jobs.containsKey(key);
  }

  List<PendingCall> jobs() {
    return List.copyOf(jobs.values());
  }

  Optional<PendingCall> jobOf(Slot slot) {
    return slot.key().map(jobs::get).filter(job -> job.slots.contains(slot));
  }

  List<Slot> mined(Account account) {
    return List.copyOf(slots.headMap(account.nonce()).values());
  }

  List<Slot> unmined(Account account) {
    return List.copyOf(slots.subMap(account.nonce(), reach(account)).values());
  }

  /** Signed on a provider's false word of the nonce, too far ahead to be mined. */
  List<Slot> stranded(Account account) {
    return List.copyOf(slots.tailMap(reach(account)).values());
  }

  /** Every nonce below this one is known to be confirmed. */
  long usedNonces() {
    return usedNonces;
  }

  /** The lowest nonce that is neither mined nor taken, so a gap that a reorg left is filled. */
  long freeNonce(Account account) {
    long nonce = account.nonce();
    while (slots.containsKey(nonce)) {
      nonce++;
    }
    return nonce;
  }

  boolean hasGap(Account account) {
    return !slots.subMap(freeNonce(account), reach(account)).isEmpty();
  }

  /** The balance, less the most that the transactions under way can cost. */
  BigInteger uncommitted(Account account) {
    return unmined(account).stream()
        .map(slot -> slot.newest().transaction().maxCost())
        .reduce(account.balance(), BigInteger::subtract);
  }

  Map<String, Bytes32> findConfirmed(List<String> keys) {
    return await(tables.findConfirmed(keys));
  }

  void add(List<OutboxCall> calls) {
    if (!calls.isEmpty()) {
      await(tables.addCalls(calls));
      calls.forEach(call -> jobs.put(call.key(), new PendingCall(call)));
    }
  }

  Slot add(OutboxTransaction transaction) {
    await(tables.addTransaction(transaction));
    return mirror(transaction);
  }

  void confirm(Slot slot, PendingCall job, Bytes32 transaction) {
    await(tables.confirm(slot.nonce(), job.key(), transaction));
    forget(slot);
    jobs.remove(job.key());
    results.confirm(job.key(), transaction);
  }

  /** The slot's call, if it has one, stays to be sent again. */
  void release(Slot slot) {
    await(tables.release(slot.nonce(), List.of()));
    forget(slot);
  }

  void fail(Slot slot, PendingCall job, Failure failure) {
    await(tables.release(slot.nonce(), List.of(job.key())));
    forget(slot);
    jobs.remove(job.key());
    results.fail(job.key(), failure);
  }

  /** Does nothing to a call that still has a nonce: that decides its outcome. */
  void failUnsent(PendingCall job, Failure failure) {
    if (job.slots.isEmpty()) {
      await(tables.dropCall(job.key()));
      jobs.remove(job.key());
      results.fail(job.key(), failure);
    }
  }

  /** The first nonce past the slots that can be mined. */
  private long reach(Account account) {
    long next = account.nonce();
    for (long nonce : slots.tailMap(account.nonce()).keySet()) {
      if (nonce - next > MAX_GAP) {
        break;
      }
      next = nonce + 1;
    }
    return next;
  }

  private Slot mirror(OutboxTransaction transaction) {
    Slot known = slots.get(transaction.nonce());
    if (known != null) {
      known.add(transaction);
      return known;
    }
    Slot slot = new Slot(transaction);
    slots.put(slot.nonce(), slot);
    slot.key().map(jobs::get).ifPresent(job -> job.slots.add(slot));
    return slot;
  }

  private void forget(Slot slot) {
    jobOf(slot).ifPresent(job -> job.slots.remove(slot));
    slots.remove(slot.nonce());
    usedNonces = Math.max(usedNonces, slot.nonce() + 1);
  }

  private <T> T await(CompletableFuture<T> operation) {
    try {
      return operation.join();
    } catch (CompletionException e) {
      inStep = false;
      throw e.getCause() instanceof RefusedException refusal
          ? refusal
          : Reason.STORAGE_FAILED.exception("the outbox cannot use its tables");
    }
  }
}
