package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.HopCheck;
import io.sluice.protocol.relay.RelayMessage.Forward;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** The incoming channel's part in starting a forward. */
final class RelayIncoming {
  /**
   * The most forwards that one payer may have open towards a later hub that changes ledgers. That
   * hub has only a few slots for all our payers together.
   */
  private static final int BEFORE_ANOTHER_LEDGER = RevealAllowance.MOST_SECRETS / 4;

  private RelayIncoming() {}

  /**
   * Chooses the outgoing channel. The choice is stored before the first try, since a second choice
   * could pay the payee twice.
   */
  static void route(Draft draft, IncomingLock incoming) {
    Hop hop = incoming.note().route().get(0);
    if (returnsHere(draft, incoming.note().route())) {
      Collecting.refuse(
          draft, incoming.id(), Reason.NO_ROUTE.because("the route passes this hub twice"));
      return;
    }
    Optional<Router.Route> route = routeOf(draft, incoming);
    if (route.isEmpty()) {
      Collecting.refuse(
          draft,
          incoming.id(),
          Reason.NO_ROUTE.because("the hub has no way to " + hop.node() + " in that asset"));
      return;
    }
    HopCheck.fault(
            draft.state().params().ledger(),
            incoming.lock(),
            hop,
            route.get().terms(),
            draft.node.timing())
        .or(() -> Fronting.faultAcrossLedgers(draft, incoming, hop))
        .or(draft.shedding::admit)
        .ifPresentOrElse(
            fault -> Collecting.refuse(draft, incoming.id(), fault),
            () ->
                draft.store(
                    new ChannelEvent.HandlingChosen(
                        incoming.id(), new Handling.Forwarding(route.get().channel()))));
  }

  /**
   * Sends the open forwards with lock ids in this range. Those past the payer's quota of an
   * outgoing channel's locks wait here, where they take nothing from other payers.
   */
  static void sendForwards(Draft draft, long firstLockId, long lastLockId) {
    if (draft.isFrozen()) {
      return;
    }
    Map<ChannelId, Long> previous = new HashMap<>();
    Map<ChannelId, Integer> slots = new HashMap<>();
    for (IncomingLock collected : draft.incoming().collected().values()) {
      if (collected.secret() == null) {
        slots.merge(Objects.requireNonNull(collected.outgoing()), 1, Integer::sum);
      }
    }
    int acrossLedgers = 0;
    for (IncomingLock incoming : draft.incoming().locks().headMap(lastLockId, true).values()) {
      ChannelId outgoing = incoming.outgoing();
      if (outgoing == null) {
        continue;
      }
      int slot = slots.merge(outgoing, holdsASlot(incoming) ? 1 : 0, Integer::sum);
      // Each forward to another ledger may cost a reveal, whatever the payer does from now on.
      boolean beyondAllowance =
          !incoming.isDecidedForGood()
              && Fronting.crossesLedgers(draft.ledger(), incoming)
              && (++acrossLedgers > RevealAllowance.MOST_SECRETS || !draft.allowance.isLeft());
      if (incoming.handling() instanceof Handling.Forwarding forwarding) {
        if (beyondAllowance || slot > quotaOf(draft, incoming)) {
          withhold(draft.scratch, incoming.id());
          continue;
        }
        // No forward names a withheld one as its predecessor, or a few locks with long routes would
        // hold up all others.
        Long before = previous.put(forwarding.outgoing(), incoming.id());
        if (incoming.id() >= firstLockId) {
          draft.relay(
              forwarding.outgoing(), forwardOf(draft, incoming, before == null ? 0 : before, slot));
        }
      }
    }
  }

  /** Sends withheld forwards in the slots of those that have just ended. */
  static void advance(Draft draft) {
    long first = draft.scratch.firstWithheld;
    if (first != 0 && draft.forwardEnded) {
      draft.scratch.firstWithheld = 0;
      sendForwards(draft, first, Long.MAX_VALUE);
    }
  }

  /**
   * Whether the forward counts against its payer's quota: it does while the payer can keep its
   * outgoing lock open.
   */
  private static boolean holdsASlot(IncomingLock incoming) {
    return !incoming.refundable() && !(incoming.handling() instanceof Handling.Claimed);
  }

  /**
   * Whether the route passes this hub again. That is refused: a lock that came back through a
   * neighbour would count against that hub's quota too.
   */
  private static boolean returnsHere(Draft draft, List<Hop> route) {
    for (int i = 0; i < route.size() - 1; i++) {
      if (route.get(i).node().equals(draft.state().self())) {
        return true;
      }
    }
    return false;
  }

  private static Forward forwardOf(
      Draft draft, IncomingLock incoming, long previousLockId, int slot) {
    return new Forward(
        new ForwardId(draft.state().id(), incoming.id()),
        previousLockId,
        incoming.note().route().get(0),
        incoming.lock().hash(),
        incoming.note().afterFirstHop(),
        incoming.lock().expiry(),
        draft.standing.isProven(incoming.lock().asset(), incoming.lock().amount(), slot));
  }

  static Optional<Router.Route> routeOf(Draft draft, IncomingLock incoming) {
    return draft
        .node
        .router()
        .find(
            new Asset(draft.state().params().ledger(), incoming.lock().asset()),
            incoming.note().route().get(0));
  }

  /**
   * How many locks of the outgoing channel this payer may hold. The quota halves for each further
   * hub on the route, because there all our payers share one quota: 64 becomes 16 with two more
   * hubs. Strikes halve it too. If the route is gone there is no quota, since the outgoing channel
   * is ending and must answer every forward.
   */
  private static int quotaOf(Draft draft, IncomingLock incoming) {
    List<Hop> hops = incoming.note().route();
    int furtherHubs = hops.size() - 1;
    int halvings = furtherHubs + draft.standing.halvings();
    LedgerId next = hops.get(0).asset().ledger();
    int most =
        furtherHubs > 0 && hops.stream().anyMatch(hop -> !hop.asset().ledger().equals(next))
            ? BEFORE_ANOTHER_LEDGER
            : Half.MAX_LOCKS;
    return routeOf(draft, incoming)
        .map(route -> Math.max(1, Math.min(most, route.payerLocks() >> halvings)))
        .orElse(Half.MAX_LOCKS);
  }

  private static void withhold(Scratch scratch, long lockId) {
    if (scratch.firstWithheld == 0 || lockId < scratch.firstWithheld) {
      scratch.firstWithheld = lockId;
    }
  }
}
