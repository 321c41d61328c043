package io.sluice.hub.view;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.FailureInfo;
import io.sluice.api.channel.TransferInfo;
import io.sluice.api.channel.TransferResolver;
import io.sluice.api.channel.TransferState;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.json.LockMeta;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import org.jspecify.annotations.Nullable;

/** Locks as the API shows them. */
public final class TransferViews {
  private TransferViews() {}

  public static TransferInfo sent(ChannelState state, Operation.AddLock add, String meta) {
    return of(state, state.self(), delivered(add.lock(), add.note()), meta, null, null);
  }

  public static TransferInfo received(ChannelState state, IncomingLock incoming, String meta) {
    Lock lock = delivered(incoming.lock(), incoming.note());
    return of(state, state.counterparty(), lock, meta, shownSecret(incoming), null);
  }

  /** A lock that has ended. A cancelled one shows a pre-image of zeros. */
  public static TransferInfo ended(
      ChannelState state, PaymentRecord payment, PaymentRecord.LockTerms terms, Chains chains) {
    PaymentRecord.Result result = payment.result();
    PaymentRecord.Source source = payment.source();
    Address asset = source == null ? payment.asset() : source.asset();
    return of(
        state,
        payment.direction() == PaymentRecord.Direction.SENT ? state.self() : state.counterparty(),
        new Lock(result.lockId(), asset, payment.amount(), terms.hash(), terms.expiry()),
        terms.meta(),
        requireNonNullElse(result.secret(), new Secret(Bytes32.ZERO)),
        PaymentViews.failureOf(payment, chains));
  }

  /** A payee takes a secret to mean that the lock is paid, so only a secured lock shows it. */
  private static @Nullable Secret shownSecret(IncomingLock incoming) {
    boolean forwarded = incoming.nextHop() != null && incoming.handling() instanceof Handling.Asked;
    return forwarded || incoming.handling() instanceof Handling.Claimed ? incoming.secret() : null;
  }

  /** The lock with the amount that its last recipient gets, without the fees on the way. */
  private static Lock delivered(Lock lock, LockNote note) {
    Amount amount =
        note.route().isEmpty() ? lock.amount() : note.route().get(note.route().size() - 1).amount();
    return new Lock(lock.id(), lock.asset(), amount, lock.hash(), lock.expiry());
  }

  private static TransferInfo of(
      ChannelState state,
      Address payer,
      Lock lock,
      String meta,
      @Nullable Secret secret,
      @Nullable FailureInfo failure) {
    return new TransferInfo(
        TransferId.of(state.id(), payer, lock.id()),
        LockMeta.routingIdOf(meta),
        state.id(),
        payer,
        state.params().counterpartyOf(payer),
        lock.asset(),
        lock.amount(),
        new TransferState(lock.hash(), lock.expiry()),
        secret == null ? null : new TransferResolver(secret),
        LockMeta.parse(meta),
        failure);
  }
}
