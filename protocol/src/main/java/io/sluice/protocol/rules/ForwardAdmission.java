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

/** Whether an outgoing channel takes a forward, so that no one payer can tie all of it up. */
final class ForwardAdmission {
  private static final BigInteger HUNDRED = BigInteger.valueOf(100);

  private final Draft draft;
  private final Forward forward;
  private final Address asset;
  private final ForwardLimits limits;

  ForwardAdmission(Draft draft, Forward forward) {
    this.draft = draft;
    this.forward = forward;
    this.asset = forward.hop().asset().token();
    this.limits = draft.node.router().limits(asset);
  }

  /**
   * Whether the forward waits for an offline node. It does so only for the payee: if a hub is
   * offline, the payer does better to try another route.
   */
  boolean waitsForPayee() {
    return limits.holdForOffline() && forward.note().route().isEmpty();
  }

  Optional<Failure> faultOfTerms() {
    Optional<Failure> barred = draft.node.restriction().apply(asset).faultOfForward();
    if (barred.isPresent()) {
      return barred;
    }
    if (limits.minimum().exceeds(forward.hop().amount())) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because("the hub forwards no less than " + limits.minimum()));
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
        || faultOfTerms().isPresent()
        || draft.state().status() != ChannelStatus.OPEN
        || !(draft.node.connected() || waitsForPayee())
        || !draft.canSecure(forward.hop().expiry().minus(draft.node.timing().confirmation()))) {
      return Optional.empty();
    }
    return Optional.of(Amount.clamped(shortOfFunds().max(shortOfShare())))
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
    return Optional.empty();
  }

  private BigInteger shortOfFunds() {
    return forward.hop().amount().units().subtract(draft.state().available(asset).units());
  }

  /**
   * One payer may lock only a share of the hub's funds in this channel. Gives the funds that are
   * missing for that share to cover this forward too.
   */
  private BigInteger shortOfShare() {
    BigInteger held = draft.outgoing().intents().held(asset);
    BigInteger funds = draft.state().available(asset).units().add(held);
    // Usually the locks of all payers together fit in one share, so this payer's need not be
    // summed.
    return fundsFor(held).compareTo(funds) <= 0
        ? BigInteger.ZERO
        : fundsFor(heldForPayer()).subtract(funds);
  }

  private BigInteger fundsFor(BigInteger alreadyHeld) {
    BigInteger percent = BigInteger.valueOf(limits.payerSharePercent());
    return alreadyHeld
        .add(forward.hop().amount().units())
        .multiply(HUNDRED)
        .add(percent)
        .subtract(BigInteger.ONE)
        .divide(percent);
  }

  private BigInteger heldForPayer() {
    return draft.outgoing().intents().all().stream()
        .filter(
            intent ->
                intent.origin() instanceof Origin.Forwarded from
                    && from.id().incoming().equals(forward.id().incoming())
                    && intent.spend().asset().equals(asset))
        .map(intent -> intent.spend().amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
