package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.persistence.chain.OutboxTransaction;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One nonce that is not confirmed yet, and every transaction that was signed for it. */
final class PendingNonce {
  private final List<Attempt> attempts = new ArrayList<>();

  // The fields below are not stored. They only pace the outbox.

  /** The head under which a provider last took the newest attempt. */
  @Nullable Bytes32 broadcastAt;

  int failedBroadcasts;
  String lastRefusal = "";

  /** Whether the last broadcast met a quota or an outage, which is no reason to cancel it. */
  boolean providerFailed;

  /** The head at which the newest attempt was signed, or last found overdue. */
  @Nullable Block waitingSince;

  int timesOverdue;

  /** Whether the nonce was mined without its call succeeding, or is too far ahead to be mined. */
  boolean lost;

  /** A head under which the nonce was used. */
  @Nullable Block usedUnder;

  /** The block that the last receipt named, which must count before another is worth asking for. */
  long minedInBlock;

  /** No block up to this one holds any of the attempts. */
  long searchedToBlock;

  record Attempt(OutboxTransaction stored, Transaction transaction, Bytes32 hash) {
    boolean carriesCall() {
      return stored.callKey() != null;
    }
  }

  PendingNonce(OutboxTransaction first) {
    add(first);
    searchedToBlock = first.afterBlock();
  }

  void add(OutboxTransaction stored) {
    attempts.add(
        new Attempt(
            stored, Transaction.decode(stored.signed()), Transaction.hashOf(stored.signed())));
    broadcastAt = null;
    failedBroadcasts = 0;
  }

  long nonce() {
    return first().stored().nonce();
  }

  /** The key of the call that the nonce was taken for. */
  Optional<String> key() {
    return Optional.ofNullable(first().stored().callKey());
  }

  List<Attempt> attempts() {
    return attempts;
  }

  Attempt first() {
    return attempts.get(0);
  }

  Attempt newest() {
    return attempts.get(attempts.size() - 1);
  }

  /** Whether the newest attempt only uses up the nonce. */
  boolean isCancelled() {
    return !newest().carriesCall() && newest().transaction().call().data().length() == 0;
  }

  boolean approves(Address token) {
    return key().isEmpty() && token.equals(first().transaction().call().target());
  }
}
