package io.sluice.protocol.state;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * The other party's half, and what we are doing about its locks.
 *
 * @param reject our answer to its latest update, if that was a Reject
 * @param unpaid by asset, the locks whose secret we knew and that died all the same
 */
public record Incoming(
    SignedHalf half,
    @Nullable Reject reject,
    PSortedMap<Long, IncomingLock> locks,
    PMap<Address, Amount> unpaid) {
  static Incoming empty(Address counterparty) {
    return new Incoming(
        SignedHalf.empty(counterparty), null, TreePMap.empty(), HashTreePMap.empty());
  }

  public long highestAnswered() {
    return reject == null ? half.version() : reject.version();
  }

  public Optional<IncomingLock> find(long lockId) {
    return Optional.ofNullable(locks.get(lockId));
  }

  public IncomingLock get(long lockId) {
    return Objects.requireNonNull(locks.get(lockId), "no such lock");
  }

  /** The locks that we are owed, and that the chain has yet to secure. */
  public List<Claim> claims() {
    List<Claim> claims = new ArrayList<>();
    for (IncomingLock incoming : locks.values()) {
      if (incoming.handling() instanceof Handling.Claimed claimed && !claimed.onChain()) {
        claims.add(new Claim(incoming.lock(), claimed.secret()));
      }
    }
    return claims;
  }

  public Amount unpaid(Address asset) {
    return unpaid.getOrDefault(asset, Amount.ZERO);
  }

  Incoming accepted(
      long version,
      List<Operation> operations,
      Signature payerSignature,
      Signature payeeSignature) {
    PSortedMap<Long, IncomingLock> next = locks;
    for (Operation operation : operations) {
      if (operation instanceof Operation.AddLock add) {
        next =
            next.plus(add.lock().id(), new IncomingLock(add.lock(), add.note(), Handling.WAITING));
      } else if (operation instanceof Operation.EndLock end) {
        next = next.minus(end.lockId());
      }
    }
    Half built = Operation.applyAll(half.half(), operations, version);
    return new Incoming(new SignedHalf(built, payerSignature, payeeSignature), null, next, unpaid);
  }

  Incoming rejected(Reject answer) {
    return new Incoming(half, answer, locks, unpaid);
  }

  Incoming handling(long lockId, Handling handling) {
    IncomingLock old = get(lockId);
    return with(locks.plus(lockId, new IncomingLock(old.lock(), old.note(), handling)));
  }

  Incoming without(long lockId) {
    return with(locks.minus(lockId));
  }

  Incoming losing(Address asset, Amount amount) {
    Amount sum = Amount.clamped(unpaid(asset).units().add(amount.units()));
    return new Incoming(half, reject, locks, unpaid.plus(asset, sum));
  }

  /** The outgoing channel has lost its history too, so its word about a forward is worthless. */
  Incoming frozen() {
    Incoming next = this;
    for (IncomingLock lock : locks.values()) {
      if (lock.handling() instanceof Handling.Forwarding) {
        next = next.handling(lock.id(), Handling.UNKNOWN);
      }
    }
    return next;
  }

  Incoming adopted(SignedHalf newer) {
    PSortedMap<Long, IncomingLock> next = TreePMap.empty();
    for (Lock lock : newer.half().locks()) {
      IncomingLock known =
          find(lock.id())
              .filter(old -> old.lock().equals(lock))
              .orElse(new IncomingLock(lock, LockNote.NONE, Handling.UNKNOWN));
      next = next.plus(lock.id(), known);
    }
    return new Incoming(newer, highestAnswered() > newer.version() ? reject : null, next, unpaid);
  }

  private Incoming with(PSortedMap<Long, IncomingLock> next) {
    return new Incoming(half, reject, next, unpaid);
  }
}
