package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.HopCheck;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.relay.RelayMessage.Forward;
import io.sluice.protocol.relay.RelayMessage.ForwardEnded;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The incoming channel's part in a forward. */
final class RelayIncoming {
  private RelayIncoming() {}

  /** The choice is stored before the first try. A second choice could pay the payee twice. */
  static void route(Draft draft, IncomingLock incoming) {
    Hop hop = incoming.note().route().get(0);
    if (returnsHere(draft, incoming.note().route())) {
      IncomingLocks.fail(
          draft, incoming.id(), Reason.NO_ROUTE.because("the route passes this hub twice"));
      return;
    }
    Optional<Router.Route> route = routeOf(draft, incoming);
    if (route.isEmpty()) {
      IncomingLocks.fail(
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
        .ifPresentOrElse(
            fault -> IncomingLocks.fail(draft, incoming.id(), fault),
            () ->
                draft.store(
                    new Event.HandlingChosen(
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
    Map<ChannelId, Integer> places = new HashMap<>();
    for (IncomingLock incoming : draft.incoming().locks().headMap(lastLockId, true).values()) {
      if (incoming.handling() instanceof Handling.Forwarding forwarding) {
        if (places.merge(forwarding.outgoing(), 1, Integer::sum) > quotaOf(draft, incoming)) {
          withhold(draft.scratch, incoming.id());
          continue;
        }
        // None waits for a withheld one, or a few locks with long routes would hold up all others.
        Long before = previous.put(forwarding.outgoing(), incoming.id());
        if (incoming.id() >= firstLockId) {
          draft.relay(
              forwarding.outgoing(), forwardOf(draft, incoming, before == null ? 0 : before));
        }
      }
    }
  }

  /** Gives the places of the forwards that have just ended to those that wait. */
  static void advance(Draft draft) {
    long first = draft.scratch.firstWithheld;
    if (first != 0 && draft.forwardEnded) {
      draft.scratch.firstWithheld = 0;
      sendForwards(draft, first, Long.MAX_VALUE);
    }
  }

  static void onEnded(Draft draft, ForwardEnded ended) {
    draft.forwardEnded = true;
    Optional<IncomingLock> found = draft.incoming().find(ended.id().lockId());
    if (ended.outcome() instanceof Outcome.Revealed revealed) {
      found
          .filter(
              incoming ->
                  !(incoming.handling() instanceof Handling.Claimed)
                      && !incoming.isDecidedForGood())
          .filter(incoming -> revealed.secret().hash().equals(incoming.lock().hash()))
          .ifPresent(
              incoming -> IncomingLocks.claim(draft, incoming.id(), revealed.secret(), false));
      draft.relay(ended.outgoing(), new RelayMessage.SecretStored(ended.id()));
    } else {
      // Only a lock that is still being forwarded fails: a known secret always wins.
      Failure failure = ((Outcome.Failed) ended.outcome()).failure();
      found
          .filter(incoming -> incoming.handling().equals(new Handling.Forwarding(ended.outgoing())))
          .ifPresent(incoming -> IncomingLocks.fail(draft, incoming.id(), failure));
    }
  }

  /** A lock that came back through a neighbour would count against that hub's quota too. */
  private static boolean returnsHere(Draft draft, List<Hop> route) {
    for (int i = 0; i < route.size() - 1; i++) {
      if (route.get(i).node().equals(draft.state().self())) {
        return true;
      }
    }
    return false;
  }

  private static Forward forwardOf(Draft draft, IncomingLock incoming, long previousLockId) {
    return new Forward(
        new ForwardId(draft.state().id(), incoming.id()),
        previousLockId,
        incoming.note().route().get(0),
        incoming.lock().hash(),
        incoming.note().afterFirstHop(),
        incoming.lock().expiry());
  }

  private static Optional<Router.Route> routeOf(Draft draft, IncomingLock incoming) {
    return draft
        .node
        .router()
        .find(
            new Asset(draft.state().params().ledger(), incoming.lock().asset()),
            incoming.note().route().get(0));
  }

  /**
   * It halves for each further hub, where all our payers share one quota. With no route left, the
   * outgoing channel is ending, and is to answer every forward.
   */
  private static int quotaOf(Draft draft, IncomingLock incoming) {
    int furtherHubs = incoming.note().route().size() - 1;
    return routeOf(draft, incoming)
        .map(route -> Math.max(1, route.payerLocks() >> furtherHubs))
        .orElse(Half.MAX_LOCKS);
  }

  private static void withhold(Scratch scratch, long lockId) {
    if (scratch.firstWithheld == 0 || lockId < scratch.firstWithheld) {
      scratch.firstWithheld = lockId;
    }
  }
}
