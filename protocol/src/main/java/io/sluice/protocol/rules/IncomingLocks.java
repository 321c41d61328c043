package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What we do with the locks that are offered to us. */
final class IncomingLocks {
  private static final Failure CANCELLED =
      Reason.CANCELLED.because("the payee cancelled the transfer");

  private IncomingLocks() {}

  /** Decides on locks that were just co-signed. */
  static void onAdded(Draft draft, List<Long> lockIds) {
    if (lockIds.isEmpty()) {
      return;
    }
    for (long id : lockIds) {
      IncomingLock incoming = draft.incoming().get(id);
      Optional<Failure> fault =
          SpendCheck.faultOfBacking(draft, incoming.lock().asset())
              .or(() -> Restriction.faultOfTaking(draft, incoming.lock().asset()))
              .or(() -> faultOfGas(draft, incoming));
      if (incoming.nextHop() != null) {
        fault.ifPresentOrElse(
            failure -> Collecting.refuse(draft, id, failure),
            () -> RelayIncoming.route(draft, incoming));
      } else if (fault.isPresent()) {
        fail(draft, id, fault.get());
      } else if (!draft.canSecure(incoming.lock().expiry())) {
        fail(draft, id, tooLate(draft));
      } else if (awaitsInvoice(incoming)) {
        checkInvoice(draft, incoming);
      } else {
        draft.report(new Report.LockOpened(incoming.lock(), incoming.note()));
      }
    }
    RelayIncoming.sendForwards(draft, lockIds.get(0), Long.MAX_VALUE);
  }

  static void checkInvoice(Draft draft, IncomingLock incoming) {
    if (awaitsInvoice(incoming) && !draft.isFrozen()) {
      draft.run(new Effect.CheckInvoice(incoming.lock(), incoming.note()));
    }
  }

  static void onInvoiceChecked(Draft draft, Input.InvoiceChecked checked) {
    Optional<IncomingLock> found =
        draft.incoming().find(checked.lockId()).filter(IncomingLocks::awaitsInvoice);
    if (found.isEmpty() || draft.isFrozen() || !draft.chain().fresh()) {
      return;
    }
    if (checked.outcome() instanceof Outcome.Failed failed) {
      fail(draft, checked.lockId(), failed.failure());
    } else if (checked.outcome() instanceof Outcome.Revealed revealed) {
      Secret secret = revealed.secret();
      faultOfRevealing(draft, found.get().lock(), secret)
          .ifPresentOrElse(
              fault -> fail(draft, checked.lockId(), fault),
              () -> giveSecret(draft, found.get().lock(), secret));
    } else {
      throw MissingCase.of(Outcome.class, checked.outcome());
    }
  }

  static Optional<Failure> onResolveTransfer(Draft draft, Input.ResolveTransfer command) {
    Optional<IncomingLock> found = draft.incoming().find(command.lockId());
    if (found.isEmpty()) {
      return Optional.of(
          Reason.UNKNOWN_TRANSFER.because("the channel holds no such open transfer to this node"));
    }
    IncomingLock incoming = found.get();
    Secret secret = command.secret();
    if (isRepeat(incoming, secret)) {
      return Optional.empty();
    }
    if (!(incoming.handling() instanceof Handling.Waiting) || awaitsInvoice(incoming)) {
      return Optional.of(
          Reason.TRANSFER_NOT_RESOLVABLE.because(
              "only a bare transfer that is still waiting for this node can be resolved"));
    }
    if (draft.isFrozen()) {
      return Optional.of(SpendQueue.notOpen(draft));
    }
    if (secret == null) {
      fail(draft, incoming.id(), CANCELLED);
      return Optional.empty();
    }
    Optional<Failure> fault =
        faultOfRevealing(draft, incoming.lock(), secret)
            .or(() -> Securing.faultOfTrust(draft, incoming.lock()));
    if (fault.isEmpty()) {
      giveSecret(draft, incoming.lock(), secret);
    }
    return fault;
  }

  static void fail(Draft draft, long lockId, Failure failure) {
    Secret given = draft.incoming().get(lockId).secret();
    handle(draft, lockId, new Handling.Failed(failure.at(draft.state().self()), given));
  }

  /** Reports a lock that is about to leave the half. */
  static void onEnded(Draft draft, IncomingLock incoming, boolean paid) {
    if (incoming.nextHop() != null) {
      Collecting.onLockEnded(draft, incoming, paid);
      return;
    }
    if (!paid) {
      Securing.rememberDefault(draft, incoming);
    }
    Failure failure =
        incoming.handling() instanceof Handling.Failed failed
            ? failed.failure()
            : Disputing.LEFT_OUT;
    draft.report(
        new Report.LockEnded(
            incoming.lock(),
            incoming.note(),
            paid ? incoming.secret() : null,
            paid ? null : failure));
  }

  private static void giveSecret(Draft draft, Lock lock, Secret secret) {
    handle(draft, lock.id(), Securing.handlingOf(draft, lock, secret));
  }

  static void handle(Draft draft, long lockId, Handling handling) {
    draft.store(new ChannelEvent.HandlingChosen(lockId, handling));
    draft.resolve(draft.incoming().get(lockId));
  }

  static boolean awaitsInvoice(IncomingLock incoming) {
    return incoming.handling() instanceof Handling.Waiting
        && incoming.note().purpose() == LockNote.Purpose.INVOICE;
  }

  private static boolean isRepeat(IncomingLock incoming, @Nullable Secret secret) {
    return secret == null
        ? incoming.handling() instanceof Handling.Failed failed
            && failed.failure().reason() == Reason.CANCELLED
        : secret.equals(incoming.secret()) && !(incoming.handling() instanceof Handling.Failed);
  }

  /**
   * Why the payee must not give this secret out. If we could not enforce the lock, every hop but
   * ours would collect on it.
   */
  private static Optional<Failure> faultOfRevealing(Draft draft, Lock lock, Secret secret) {
    if (!secret.hash().equals(lock.hash())) {
      return Optional.of(
          Reason.WRONG_SECRET.because("the secret's SHA-256 hash is not the lock's"));
    }
    if (draft.state().isLeftToChain()) {
      return Optional.of(SpendQueue.notOpen(draft));
    }
    if (!draft.chain().fresh()) {
      return Optional.of(SpendQueue.stale(draft));
    }
    return draft.canSecure(lock.expiry()) ? Optional.empty() : Optional.of(tooLate(draft));
  }

  private static Optional<Failure> faultOfGas(Draft draft, IncomingLock incoming) {
    if (draft.node.hub() && !draft.chain().hasGas()) {
      return Optional.of(Reason.NO_GAS.because("the hub has no gas to secure a lock with"));
    }
    return Securing.faultOfTrust(draft, incoming.lock());
  }

  private static Failure tooLate(Draft draft) {
    return Reason.EXPIRY_TOO_SOON.because(
        "the payee needs " + draft.node.timing().margin().toSeconds() + " seconds left on a lock");
  }
}
