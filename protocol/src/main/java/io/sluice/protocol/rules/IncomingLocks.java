package io.sluice.protocol.rules;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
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
        faultOfPart(draft, incoming)
            .ifPresentOrElse(
                failure -> fail(draft, id, failure), () -> checkInvoice(draft, incoming));
      } else {
        draft.report(new Report.LockOpened(incoming.lock(), incoming.note()));
      }
    }
    RelayIncoming.sendForwards(draft, lockIds.get(0), Long.MAX_VALUE);
  }

  /** A part asks even while frozen, since the secret may have left with another part. */
  static void checkInvoice(Draft draft, IncomingLock incoming) {
    if (awaitsInvoice(incoming) && (!draft.isFrozen() || isPart(incoming))) {
      draft.run(new Effect.CheckInvoice(incoming.lock(), incoming.note()));
    }
  }

  static void onInvoiceChecked(Draft draft, Input.InvoiceChecked checked) {
    Optional<IncomingLock> found =
        draft.incoming().find(checked.lockId()).filter(IncomingLocks::awaitsInvoice);
    if (found.isPresent()
        && checked.outcome() instanceof Outcome.Revealed revealed
        && isPart(found.get())) {
      takeSecretOfPart(draft, found.get().lock(), revealed.secret());
      return;
    }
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
    Collecting.reportIfLost(draft, draft.incoming().get(lockId));
    Secret given = draft.incoming().get(lockId).secret();
    handle(draft, lockId, new Handling.Failed(failure.at(draft.state().self()), given));
  }

  /** Reports a lock that is about to leave the half. */
  static void onEnded(Draft draft, IncomingLock incoming, boolean paid) {
    if (incoming.nextHop() != null) {
      if (!paid) {
        Collecting.reportIfLost(draft, incoming);
      }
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

  /**
   * The secret may have left with another part, so this one is never given up. If it is late, it
   * counts only once it is settled or on chain.
   */
  private static void takeSecretOfPart(Draft draft, Lock lock, Secret secret) {
    if (!secret.hash().equals(lock.hash()) || !draft.chain().fresh()) {
      return;
    }
    if (draft.isFrozen() || faultOfRevealing(draft, lock, secret).isPresent()) {
      handle(draft, lock.id(), new Handling.Asked(secret));
    } else {
      giveSecret(draft, lock, secret);
    }
  }

  private static boolean isPart(IncomingLock incoming) {
    return PartTag.in(incoming.note().meta()).isPresent();
  }

  /**
   * A hub could cut a payment that we would enforce into parts that we would not, take the secret
   * and keep them. So a part may be dust only if the whole is.
   */
  private static Optional<Failure> faultOfPart(Draft draft, IncomingLock incoming) {
    PartTag tag = PartTag.in(incoming.note().meta()).orElse(null);
    if (tag == null) {
      return Optional.empty();
    }
    Amount least = draft.worth.revealCost(incoming.lock().asset());
    if (draft.worth.isDust(incoming.lock()) && !least.exceeds(tag.total())) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because(
              "the payee takes no part below "
                  + draft.quantity(incoming.lock().asset(), least)
                  + ", which would not be worth securing"));
    }
    Instant latest = draft.now().plus(PartTag.LONGEST_WAIT).plus(draft.node.timing().staleness());
    return tag.deadline().isAfter(latest)
        ? Optional.of(Reason.EXPIRY_TOO_FAR.because("the payee does not let parts wait so long"))
        : Optional.empty();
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
    return Securing.faultOfRoom(draft, incoming.lock());
  }

  private static Failure tooLate(Draft draft) {
    return Reason.EXPIRY_TOO_SOON.because(
        "the payee needs " + draft.node.timing().margin().toSeconds() + " seconds left on a lock");
  }
}
