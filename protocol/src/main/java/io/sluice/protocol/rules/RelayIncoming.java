package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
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
import io.sluice.protocol.value.ChannelId;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The incoming channel's part in a forward. */
final class RelayIncoming {
  private RelayIncoming() {}

  /** The choice is stored before the first try. A second choice could pay the payee twice. */
  static void route(Draft draft, IncomingLock incoming) {
    Hop hop = incoming.note().route().get(0);
    Optional<Router.Route> route = draft.node.router().find(hop);
    if (route.isEmpty()) {
      IncomingLocks.fail(
          draft, incoming.id(), Reason.NO_ROUTE.because("no open channel leads to " + hop.node()));
      return;
    }
    HopCheck.fault(
            draft.state().params().ledger(),
            incoming.lock(),
            hop,
            route.get().fee(),
            draft.node.timing())
        .ifPresentOrElse(
            fault -> IncomingLocks.fail(draft, incoming.id(), fault),
            () ->
                draft.store(
                    new Event.HandlingChosen(
                        incoming.id(), new Handling.Forwarding(route.get().channel()))));
  }

  /** Sends the open forwards with lock ids in this range. */
  static void sendForwards(Draft draft, long firstLockId, long lastLockId) {
    if (draft.isFrozen()) {
      return;
    }
    Map<ChannelId, Long> previous = new HashMap<>();
    for (IncomingLock incoming : draft.incoming().locks().headMap(lastLockId, true).values()) {
      if (incoming.handling() instanceof Handling.Forwarding forwarding) {
        Long before = previous.put(forwarding.outgoing(), incoming.id());
        if (incoming.id() >= firstLockId) {
          draft.relay(
              forwarding.outgoing(), forwardOf(draft, incoming, before == null ? 0 : before));
        }
      }
    }
  }

  static void onEnded(Draft draft, ForwardEnded ended) {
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

  private static Forward forwardOf(Draft draft, IncomingLock incoming, long previousLockId) {
    return new Forward(
        new ForwardId(draft.state().id(), incoming.id()),
        previousLockId,
        incoming.note().route().get(0),
        incoming.lock().hash(),
        incoming.note().afterFirstHop(),
        incoming.lock().expiry());
  }
}
