package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.List;
import java.util.Optional;

/**
 * Describes a refused forward for the operator. Only the incoming channel does: it knows the fee,
 * and fails each lock once, however often a message is repeated.
 */
final class RefusedForwards {
  private RefusedForwards() {}

  static Refusal describe(Draft draft, long lockId, Failure failure) {
    IncomingLock incoming = draft.incoming().get(lockId);
    Lock lock = incoming.lock();
    Hop hop = incoming.note().route().get(0);
    Optional<Router.Route> route = RelayIncoming.routeOf(draft, incoming);
    Optional<Amount> fee = route.flatMap(found -> feeOf(lock, hop, found.terms()));
    return new Refusal(
        failure,
        draft.state().id(),
        incoming.outgoing() == null
            ? route.map(Router.Route::channel).orElse(null)
            : incoming.outgoing(),
        lock.hash(),
        fee.isPresent() ? hop.asset() : new Asset(draft.ledger(), lock.asset()),
        fee.isPresent() ? hop.amount() : lock.amount(),
        fee.orElse(Amount.ZERO),
        draft.standing.isProven(lock.asset(), Amount.ZERO, 1));
  }

  /** A payer can name any amount for the next hop, so only terms that its lock meets count. */
  private static Optional<Amount> feeOf(Lock lock, Hop hop, List<HopTerms> honoured) {
    return honoured.stream()
        .filter(
            terms ->
                terms
                    .price(hop.amount())
                    .filter(price -> !price.exceeds(lock.amount()))
                    .isPresent())
        .findFirst()
        .flatMap(terms -> terms.fee().gross(hop.amount()))
        .map(gross -> Amount.clamped(gross.units().subtract(hop.amount().units())));
  }
}
