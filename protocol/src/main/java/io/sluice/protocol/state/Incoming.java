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
 * @param collected the forwarded locks that are settled, until the outgoing channel has paid theirs
 * @param unpaid by asset, the locks whose secret we gave out as payee, and that ended unpaid
 * @param revealDebt the gas spent on revealing for its forwards that its fees have yet to make up
 * @param strikesUntil the epoch second at which the last strike for its failed forwards runs out
 */
public record Incoming(
    SignedHalf half,
    @Nullable Reject reject,
    PSortedMap<Long, IncomingLock> locks,
    PSortedMap<Long, IncomingLock> collected,
    PMap<Address, Amount> unpaid,
    long revealDebt,
    long strikesUntil) {

  static Incoming empty(Address counterparty) {
    return new Incoming(
        SignedHalf.empty(counterparty),
        null,
        TreePMap.empty(),
        TreePMap.empty(),
        HashTreePMap.empty(),
        0,
        0);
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
    return new Incoming(
        new SignedHalf(built, payerSignature, payeeSignature),
        null,
        next,
        collected,
        unpaid,
        revealDebt,
        strikesUntil);
  }

  Incoming rejected(Reject answer) {
    return new Incoming(half, answer, locks, collected, unpaid, revealDebt, strikesUntil);
  }

  Incoming handling(long lockId, Handling handling) {
    return with(locks.plus(lockId, get(lockId).with(handling)));
  }

  Incoming refunding(long lockId) {
    return with(locks.plus(lockId, get(lockId).asRefundable()));
  }

  Incoming collecting(long lockId) {
    return new Incoming(
        half, reject, locks, collected.plus(lockId, get(lockId)), unpaid, revealDebt, strikesUntil);
  }

  Incoming withoutCollected(long lockId) {
    return new Incoming(
        half, reject, locks, collected.minus(lockId), unpaid, revealDebt, strikesUntil);
  }

  Incoming owing(long gas) {
    return new Incoming(half, reject, locks, collected, unpaid, gas, strikesUntil);
  }

  Incoming struck(long until) {
    return new Incoming(half, reject, locks, collected, unpaid, revealDebt, until);
  }

  Incoming without(long lockId) {
    return with(locks.minus(lockId));
  }

  Incoming losing(Address asset, Amount amount) {
    Amount sum = Amount.clamped(unpaid(asset).units().add(amount.units()));
    return new Incoming(
        half, reject, locks, collected, unpaid.plus(asset, sum), revealDebt, strikesUntil);
  }

  /**
   * After a loss of data. The outgoing channel has lost its history too, so what it says of a
   * forward cannot be trusted.
   */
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
    return new Incoming(
        newer,
        highestAnswered() > newer.version() ? reject : null,
        next,
        collected,
        unpaid,
        revealDebt,
        strikesUntil);
  }

  private Incoming with(PSortedMap<Long, IncomingLock> next) {
    return new Incoming(half, reject, next, collected, unpaid, revealDebt, strikesUntil);
  }
}
