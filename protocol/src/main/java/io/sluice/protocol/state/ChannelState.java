package io.sluice.protocol.state;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * All that one party stores of one channel.
 *
 * @param counterpartyKey null for a channel found on chain after a loss of data
 */
public record ChannelState(
    ChannelParams params,
    Address self,
    @Nullable PublicKey counterpartyKey,
    Outgoing outgoing,
    Incoming incoming,
    Forwards forwards,
    OnChain onChain,
    Lifecycle lifecycle,
    List<WithdrawalOrder> withdrawals,
    Reports reports) {
  public static ChannelState of(Opening opening) {
    return new ChannelState(
        opening.params(),
        opening.self(),
        opening.counterpartyKey(),
        Outgoing.empty(opening.self()),
        Incoming.empty(opening.params().counterpartyOf(opening.self())),
        Forwards.NONE,
        OnChain.NOTHING,
        new Lifecycle(null, false, opening.counterpartyKey() == null, opening.restores(), null),
        List.of(),
        Reports.NONE);
  }

  public ChannelId id() {
    return params.id();
  }

  public Address counterparty() {
    return params.counterpartyOf(self);
  }

  public SignedHalf halfOf(Address party) {
    return party.equals(self) ? outgoing.base() : incoming.half();
  }

  public SignedHalf aliceHalf() {
    return halfOf(params.alice().signer());
  }

  public SignedHalf bobHalf() {
    return halfOf(params.bob().signer());
  }

  public boolean isSignedByCounterparty(Bytes32 digest, Signature signature) {
    return counterpartyKey == null
        ? signature.recoveryId(digest, counterparty()).isPresent()
        : counterpartyKey.verifies(digest, signature);
  }

  /**
   * All that a party has ever had to give: its confirmed deposits and what it was paid. What it has
   * withdrawn on chain is gone, even if its half, after a loss of data, does not say so.
   */
  public BigInteger received(Address party, Address asset) {
    Half other = halfOf(params.counterpartyOf(party)).half();
    return onChain
        .deposited(party, asset)
        .units()
        .add(other.total(asset).paid().units())
        .subtract(withdrawnBeyondHalf(party, asset).units());
  }

  public Amount withdrawnBeyondHalf(Address party, Address asset) {
    if (onChain.withdrawals().isEmpty()) {
      return Amount.ZERO;
    }
    BigInteger setAside = halfOf(party).half().total(asset).withdrawn().units();
    return Amount.clamped(onChain.withdrawn(party, asset).units().subtract(setAside));
  }

  /** What a party can spend, by the co-signed halves. */
  public Amount spendable(Address party, Address asset) {
    Half half = halfOf(party).half();
    return Amount.clamped(
        received(party, asset)
            .subtract(half.total(asset).given())
            .subtract(half.locked(asset).units()));
  }

  /** What we can still promise: our spendable balance less what is queued or in flight. */
  public Amount available(Address asset) {
    BigInteger given =
        outgoing.base().half().total(asset).given().add(outgoing.intents().held(asset));
    return Amount.clamped(received(self, asset).min(Amount.MAX.units()).subtract(given));
  }

  /**
   * Whether one of the node's own payments is under way here, or has an outcome yet to be recorded.
   */
  public boolean knows(PaymentId payment) {
    return intentOf(payment).isPresent()
        || withdrawals.stream().anyMatch(order -> order.payment().equals(payment))
        || reports.waiting().values().stream()
            .anyMatch(
                report -> report instanceof Report.Sent sent && sent.payment().equals(payment));
  }

  public Optional<Intent> intentOf(PaymentId payment) {
    return outgoing.intents().all().stream()
        .filter(intent -> intent.origin().paymentId().equals(Optional.of(payment)))
        .findFirst();
  }

  /** Whether the chain, and no longer the parties, decides what is left. */
  public boolean isLeftToChain() {
    return lifecycle.disputing() || onChain.dispute() != null || onChain.concluded();
  }

  public ChannelStatus status() {
    boolean ending = lifecycle.hasAgreedClose() || isLeftToChain();
    // An unfunded channel needs no transaction. Should a deposit confirm later, it is due one
    // again.
    if (ending && onChain.isPaidOut()) {
      return ChannelStatus.CLOSED;
    }
    // Nor does one whose parties have withdrawn everything, and may have no gas.
    if (lifecycle.hasAgreedClose() && !isLeftToChain() && onChain.isEmptied()) {
      return ChannelStatus.CLOSED;
    }
    if (onChain.dispute() != null) {
      return ChannelStatus.DISPUTED;
    }
    if (onChain.concluded()) {
      return ChannelStatus.CLOSING;
    }
    if (lifecycle.frozen() || lifecycle.beforeReorg() != null) {
      return ChannelStatus.FROZEN;
    }
    if (lifecycle.disputing()) {
      return ChannelStatus.DISPUTED;
    }
    return lifecycle.closing() == null ? ChannelStatus.OPEN : ChannelStatus.CLOSING;
  }

  /** Whether something is unfinished, so that the channel must stay awake without traffic. */
  public boolean isBusy() {
    ChannelStatus status = status();
    return status == ChannelStatus.CLOSING
        || status == ChannelStatus.DISPUTED
        || (status == ChannelStatus.FROZEN && lifecycle.hasAgreedClose())
        || (status == ChannelStatus.OPEN && outgoing.hasUnrevokedSignature())
        || !incoming.locks().isEmpty()
        || hasWorkOfItsOwn();
  }

  /** Whether something is unfinished beside the other party's locks and the channel's end. */
  public boolean hasWorkOfItsOwn() {
    return !outgoing.intents().byId().isEmpty()
        || !incoming.collected().isEmpty()
        || !forwards.secrets().isEmpty()
        || !forwards.lapsed().isEmpty()
        || !withdrawals.isEmpty()
        || !reports.waiting().isEmpty();
  }

  ChannelState with(Outgoing next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        next,
        incoming,
        forwards,
        onChain,
        lifecycle,
        withdrawals,
        reports);
  }

  ChannelState with(Intents next) {
    return with(outgoing.with(next));
  }

  ChannelState with(Incoming next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        next,
        forwards,
        onChain,
        lifecycle,
        withdrawals,
        reports);
  }

  ChannelState with(Forwards next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        incoming,
        next,
        onChain,
        lifecycle,
        withdrawals,
        reports);
  }

  ChannelState with(OnChain next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        incoming,
        forwards,
        next,
        lifecycle,
        withdrawals,
        reports);
  }

  ChannelState with(Lifecycle next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        incoming,
        forwards,
        onChain,
        next,
        withdrawals,
        reports);
  }

  ChannelState with(List<WithdrawalOrder> next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        incoming,
        forwards,
        onChain,
        lifecycle,
        next,
        reports);
  }

  ChannelState with(Reports next) {
    return new ChannelState(
        params,
        self,
        counterpartyKey,
        outgoing,
        incoming,
        forwards,
        onChain,
        lifecycle,
        withdrawals,
        next);
  }
}
