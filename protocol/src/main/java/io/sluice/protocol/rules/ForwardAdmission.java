package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.RelayMessage.Forward;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Whether an outgoing channel takes a forward, so that neither one payer nor many new ones can tie
 * all of it up.
 */
final class ForwardAdmission {
  private static final BigInteger HUNDRED = BigInteger.valueOf(100);

  private final Draft draft;
  private final Forward forward;
  private final Address asset;
  private final ForwardLimits limits;
  private final UnprovenLocks unproven;

  ForwardAdmission(Draft draft, Forward forward) {
    this.draft = draft;
    this.forward = forward;
    this.asset = forward.hop().asset().token();
    this.limits = draft.node.router().limits(asset);
    this.unproven = UnprovenLocks.of(draft, forward);
  }

  /**
   * Whether the forward waits for an offline node. It does so only for the payee: if a hub is
   * offline, the payer does better to try another route.
   */
  boolean waitsForPayee() {
    return limits.holdForOffline() && forward.note().route().isEmpty();
  }

  /** Whether the forward is neither taken nor refused, until a repeat finds a place for it. */
  boolean awaitsPlace() {
    return unproven == UnprovenLocks.FULL && hasTimeToWait();
  }

  Optional<Failure> faultOfTerms() {
    Optional<Failure> barred = draft.node.restriction().apply(asset).faultOfForward();
    if (barred.isPresent()) {
      return barred;
    }
    if (limits.minimum().exceeds(forward.hop().amount())) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because(
              "the hub forwards no less than " + draft.quantity(asset, limits.minimum())));
    }
    return draft.chain().fresh()
            && forward.hop().expiry().isAfter(draft.now().plus(limits.longestLock()))
        ? Optional.of(
            Reason.EXPIRY_TOO_FAR.because(
                "the hub locks funds for " + limits.longestLock().toSeconds() + " seconds at most"))
        : Optional.empty();
  }

  /**
   * The amount that the hub must deposit before it can take the forward. Empty if nothing is
   * missing, the hub would not deposit it, or time is too short.
   */
  Optional<Amount> awaitedFunds() {
    if (limits.fundable().isZero()
        || unproven != UnprovenLocks.HAVE_ROOM
        || faultOfTerms().isPresent()
        || draft.state().status() != ChannelStatus.OPEN
        || !(draft.node.connected() || waitsForPayee())
        || !hasTimeToWait()) {
      return Optional.empty();
    }
    return Optional.of(
            Amount.clamped(shortOfFunds().max(shortOfShare()).max(shortOfUnprovenShare())))
        .filter(missing -> !missing.isZero() && !missing.exceeds(limits.fundable()));
  }

  Optional<Failure> faultOfRoom() {
    if (shortOfShare().signum() > 0) {
      return Optional.of(
          Reason.NO_CAPACITY.because(
              "one payer may lock at most "
                  + limits.payerSharePercent()
                  + "% of the hub's funds in its channel with the next node"));
    }
    if (shortOfUnprovenShare().signum() > 0) {
      return Optional.of(
          Reason.NO_CAPACITY.because(
              "the rest of the hub's funds in its channel with the next node is kept for payers with a history"));
    }
    return unproven == UnprovenLocks.HAVE_ROOM
        ? Optional.empty()
        : Optional.of(
            Reason.BUSY.because(
                "the rest of the locks in the hub's channel with the next node is kept for payers with a history"));
  }

  private boolean hasTimeToWait() {
    return draft.canSecure(forward.hop().expiry().minus(draft.node.timing().confirmation()));
  }

  private BigInteger shortOfFunds() {
    return forward.hop().amount().units().subtract(draft.state().available(asset).units());
  }

  /**
   * One payer may lock only a share of the hub's funds in this channel. Gives the funds that are
   * missing for that share to cover this forward too.
   */
  private BigInteger shortOfShare() {
    return shortOf(
        limits.payerSharePercent(), from -> from.id().incoming().equals(forward.id().incoming()));
  }

  /** As with the locks, unproven payers together get one payer's share and half of the rest. */
  private BigInteger shortOfUnprovenShare() {
    return forward.proven()
        ? BigInteger.ZERO
        : shortOf((limits.payerSharePercent() + 100) / 2, from -> !from.proven());
  }

  private BigInteger shortOf(int percent, Predicate<Origin.Forwarded> payers) {
    BigInteger held = draft.outgoing().intents().held(asset);
    BigInteger funds = draft.state().available(asset).units().add(held);
    // Usually the locks of all payers together fit in one share, so none need be summed.
    return fundsFor(held, percent).compareTo(funds) <= 0
        ? BigInteger.ZERO
        : fundsFor(heldFor(payers), percent).subtract(funds);
  }

  private BigInteger fundsFor(BigInteger alreadyHeld, int sharePercent) {
    BigInteger percent = BigInteger.valueOf(sharePercent);
    return alreadyHeld
        .add(forward.hop().amount().units())
        .multiply(HUNDRED)
        .add(percent)
        .subtract(BigInteger.ONE)
        .divide(percent);
  }

  private BigInteger heldFor(Predicate<Origin.Forwarded> payers) {
    return draft.outgoing().intents().all().stream()
        .filter(
            intent ->
                intent.origin() instanceof Origin.Forwarded from
                    && payers.test(from)
                    && intent.spend().asset().equals(asset))
        .map(intent -> intent.spend().amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
