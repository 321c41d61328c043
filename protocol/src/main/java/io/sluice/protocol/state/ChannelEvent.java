package io.sluice.protocol.state;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A fact about a channel. Applying one consults no rule or setting, so old journals always replay.
 */
public sealed interface ChannelEvent {
  ChannelState applyTo(ChannelState state);

  // Our half.

  record IntentQueued(long id, Operation.Spend spend, Origin origin) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      ChannelState next = state.with(state.outgoing().queued(Intent.queued(id, spend, origin)));
      return origin instanceof Origin.Forwarded from
          ? next.with(next.forwards().taken(from.id()))
          : next;
    }
  }

  record UpdateSigned(long version, List<Long> intentIds, Signature signature)
      implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.outgoing().signed(version, intentIds, signature));
    }
  }

  record OfferAccepted(Signature payeeSignature) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.outgoing().accepted(payeeSignature));
    }
  }

  /** The update in flight was rejected, or a dispute made its answer moot. */
  record OfferAbandoned() implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.outgoing().withoutOffer());
    }
  }

  record EndingChosen(long intentId, Ending ending) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(
          state.outgoing().intents().change(intentId, intent -> intent.ending(ending)));
    }
  }

  /**
   * An intent's origin was given its outcome. A forward's secret is kept until it is handed over.
   */
  record OriginAnswered(long intentId, @Nullable Secret secret) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      Intents intents = state.outgoing().intents();
      ChannelState next = state.with(intents.change(intentId, Intent::asAnswered));
      return intents.get(intentId).origin() instanceof Origin.Forwarded from
          ? next.with(next.forwards().ended(from.id(), secret))
          : next;
    }
  }

  /** The secret of a lock of our own came when we could no longer pay on it. */
  record SecretSeen(long intentId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.outgoing().intents().change(intentId, Intent::withSecretKnown));
    }
  }

  record IntentDropped(long intentId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.outgoing().intents().minus(intentId));
    }
  }

  // The other party's half.

  record UpdateAccepted(
      long version, List<Operation> operations, Signature payerSignature, Signature payeeSignature)
      implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(
          state.incoming().accepted(version, operations, payerSignature, payeeSignature));
    }
  }

  record UpdateRejected(Reject reject) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().rejected(reject));
    }
  }

  record HandlingChosen(long lockId, Handling handling) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().handling(lockId, handling));
    }
  }

  /** The chain has decided an incoming lock. */
  record LockDropped(long lockId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().without(lockId));
    }
  }

  /** A lock ended unpaid although we had given out its secret. */
  record ClaimLost(Address asset, Amount amount) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().losing(asset, amount));
    }
  }

  // The relay.

  record MarkRaised(ChannelId incoming, Forwards.Mark mark) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.forwards().marked(incoming, mark));
    }
  }

  record MarkExpired(ChannelId incoming) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.forwards().unmarked(incoming));
    }
  }

  record SecretHandedOver(ForwardId id) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.forwards().handedOver(id));
    }
  }

  /** An outgoing lock ended unpaid after its secret was passed on. */
  record ForwardLapsed(ForwardId id) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.forwards().lapsing(id));
    }
  }

  /** The forward of an incoming lock will never be paid. */
  record RefundDue(long lockId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().refunding(lockId));
    }
  }

  /** A forwarded lock is about to leave the half, paid. */
  record ForwardCollected(long lockId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().collecting(lockId));
    }
  }

  /** A collected lock has been passed on, or paid back. */
  record ForwardFinished(long lockId) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().withoutCollected(lockId));
    }
  }

  record RevealDebtChanged(long gas) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().owing(gas));
    }
  }

  /** The payer's strikes now last until this epoch second. */
  record StrikesChanged(long until) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.incoming().struck(until));
    }
  }

  // The chain.

  record Observed(ChainEvent event) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.onChain().after(event));
    }
  }

  /**
   * A reorg has set the chain's facts back, or the freeze that it caused has ended.
   *
   * @param before what had been counted, if the channel is frozen from now on
   */
  record Reorged(OnChain onChain, @Nullable OnChain before) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      Lifecycle old = state.lifecycle();
      return state
          .with(onChain)
          .with(
              new Lifecycle(old.closing(), old.disputing(), old.frozen(), old.restores(), before));
    }
  }

  record WithdrawalOrdered(WithdrawalOrder order) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(Stream.concat(state.withdrawals().stream(), Stream.of(order)).toList());
    }
  }

  record WithdrawalEnded(PaymentId payment) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(
          state.withdrawals().stream().filter(order -> !order.payment().equals(payment)).toList());
    }
  }

  // The channel's end.

  record CloseAdvanced(Closing closing) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.lifecycle().with(closing));
    }
  }

  record DisputeChosen() implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      Lifecycle old = state.lifecycle();
      return state.with(
          new Lifecycle(old.closing(), true, old.frozen(), old.restores(), old.beforeReorg()));
    }
  }

  // Loss of data.

  record Frozen(long restores) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      Lifecycle old = state.lifecycle();
      return state
          .with(new Lifecycle(old.closing(), old.disputing(), true, restores, old.beforeReorg()))
          .with(state.outgoing().frozen())
          .with(state.incoming().frozen())
          .with(state.forwards().frozen());
    }
  }

  record HalfAdopted(SignedHalf half) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return half.half().payer().equals(state.self())
          ? state.with(state.outgoing().adopted(half))
          : state.with(state.incoming().adopted(half));
    }
  }

  record Resumed(long floor) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      Lifecycle old = state.lifecycle();
      return state
          .with(
              new Lifecycle(
                  old.closing(), old.disputing(), false, old.restores(), old.beforeReorg()))
          .with(state.outgoing().resumed(floor));
    }
  }

  // The node's history.

  record Reported(Report report) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.reports().plus(report));
    }
  }

  record ReportsRecorded(long first, long last) implements ChannelEvent {
    @Override
    public ChannelState applyTo(ChannelState state) {
      return state.with(state.reports().without(first, last));
    }
  }
}
