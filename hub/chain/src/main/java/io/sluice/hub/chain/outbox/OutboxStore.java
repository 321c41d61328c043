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
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The outbox's tables, mirrored in memory. Each change is stored before a caller hears of it. */
final class OutboxStore {
  /** The most unused nonces that are worth filling with empty transactions. */
  private static final int MAX_GAP = 64;

  private final OutboxTables tables;
  private final CallResults results;
  private final Map<String, QueuedCall> calls = new LinkedHashMap<>();
  private final NavigableMap<Long, PendingNonce> nonces = new TreeMap<>();
  private long usedNonces;
  private boolean loaded;

  OutboxStore(OutboxTables tables, CallResults results) {
    this.tables = tables;
    this.results = results;
  }

  /** Reads the tables at the start, and after a write whose outcome is unknown. True if it did. */
  boolean ensureLoaded() {
    if (loaded) {
      return false;
    }
    OutboxTables.Pending stored = await(tables.load());
    calls.clear();
    nonces.clear();
    stored.calls().forEach(call -> calls.put(call.key(), new QueuedCall(call)));
    stored.transactions().forEach(this::remember);
    usedNonces = stored.usedNonces();
    loaded = true;
    return true;
  }

  boolean isEmpty() {
    return calls.isEmpty() && nonces.isEmpty();
  }

  boolean has(String key) {
    return calls.containsKey(key);
  }

  List<QueuedCall> calls() {
    return List.copyOf(calls.values());
  }

  Optional<QueuedCall> callOf(PendingNonce pending) {
    return pending.key().map(calls::get).filter(queued -> queued.nonces.contains(pending));
  }

  List<PendingNonce> mined(AccountState account) {
    return List.copyOf(nonces.headMap(account.nonce()).values());
  }

  List<PendingNonce> unmined(AccountState account) {
    return List.copyOf(nonces.subMap(account.nonce(), firstUnreachableNonce(account)).values());
  }

  /** Nonces too far ahead to be mined. They were signed after a provider reported a false one. */
  List<PendingNonce> stranded(AccountState account) {
    return List.copyOf(nonces.tailMap(firstUnreachableNonce(account)).values());
  }

  /** Every nonce below this one is known to be confirmed. */
  long usedNonces() {
    return usedNonces;
  }

  /** The lowest nonce that is neither mined nor taken, so a gap that a reorg left is filled. */
  long freeNonce(AccountState account) {
    long nonce = account.nonce();
    while (nonces.containsKey(nonce)) {
      nonce++;
    }
    return nonce;
  }

  boolean hasGap(AccountState account) {
    return !nonces.subMap(freeNonce(account), firstUnreachableNonce(account)).isEmpty();
  }

  /** The balance, less the most that the transactions under way can cost. */
  BigInteger uncommitted(AccountState account) {
    return unmined(account).stream()
        .map(pending -> account.maxCost(pending.newest().transaction()))
        .reduce(account.balance(), BigInteger::subtract);
  }

  Map<String, Bytes32> findConfirmed(List<String> keys) {
    return await(tables.findConfirmed(keys));
  }

  Set<String> findDoubted(Set<String> confirmedKeys) {
    return confirmedKeys.isEmpty() ? Set.of() : await(tables.findDoubted(confirmedKeys));
  }

  /** For any thread. */
  CompletableFuture<?> doubtConfirmed() {
    return tables.doubtConfirmed();
  }

  void add(List<OutboxCall> added) {
    if (!added.isEmpty()) {
      await(tables.addCalls(added));
      added.forEach(call -> calls.put(call.key(), new QueuedCall(call)));
    }
  }

  PendingNonce add(OutboxTransaction transaction) {
    await(tables.addTransaction(transaction));
    return remember(transaction);
  }

  void confirm(PendingNonce pending, QueuedCall queued, Bytes32 transaction) {
    await(tables.confirm(pending.nonce(), queued.key(), transaction));
    forget(pending);
    calls.remove(queued.key());
    results.confirm(queued.key(), transaction);
  }

  /** Frees a used nonce. Its call, if it has one, stays to be sent again. */
  void release(PendingNonce pending) {
    await(tables.release(pending.nonce(), List.of()));
    forget(pending);
  }

  void fail(PendingNonce pending, QueuedCall queued, Failure failure) {
    await(tables.release(pending.nonce(), List.of(queued.key())));
    forget(pending);
    calls.remove(queued.key());
    results.fail(queued.key(), failure);
  }

  /** Fails a call, unless it has a nonce: then what is mined decides its outcome. */
  void failUnsent(QueuedCall queued, Failure failure) {
    if (queued.nonces.isEmpty()) {
      await(tables.dropCall(queued.key()));
      calls.remove(queued.key());
      results.fail(queued.key(), failure);
    }
  }

  /** The first nonce after the pending ones that can be mined. */
  private long firstUnreachableNonce(AccountState account) {
    long next = account.nonce();
    for (long nonce : nonces.tailMap(account.nonce()).keySet()) {
      if (nonce - next > MAX_GAP) {
        break;
      }
      next = nonce + 1;
    }
    return next;
  }

  private PendingNonce remember(OutboxTransaction transaction) {
    PendingNonce known = nonces.get(transaction.nonce());
    if (known != null) {
      known.add(transaction);
      return known;
    }
    PendingNonce pending = new PendingNonce(transaction);
    nonces.put(pending.nonce(), pending);
    pending.key().map(calls::get).ifPresent(queued -> queued.nonces.add(pending));
    return pending;
  }

  private void forget(PendingNonce pending) {
    callOf(pending).ifPresent(queued -> queued.nonces.remove(pending));
    nonces.remove(pending.nonce());
    usedNonces = Math.max(usedNonces, pending.nonce() + 1);
  }

  private <T> T await(CompletableFuture<T> operation) {
    try {
      return operation.join();
    } catch (CompletionException e) {
      loaded = false;
      throw e.getCause() instanceof RefusedException refusal
          ? refusal
          : Reason.STORAGE_FAILED.exception("the outbox cannot use its tables");
    }
  }
}
