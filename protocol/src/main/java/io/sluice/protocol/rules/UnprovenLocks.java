package io.sluice.protocol.rules;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Forwards;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;

/**
 * The locks of an outgoing channel that unproven payers may hold together. They get one payer's
 * quota and half of the rest: one of them cannot shut out the others, and all of them cannot shut
 * out those who pay.
 */
enum UnprovenLocks {
  HAVE_ROOM,
  /** Many are recent, so a place is likely to come free in a moment. */
  FULL,
  JAMMED;

  private static final int RECENT_PART = 8;

  static UnprovenLocks of(Draft draft, RelayMessage.Forward forward) {
    Map<ChannelId, Forwards.Mark> payers = draft.state().forwards().marks();
    Map<Long, Intent> intents = draft.outgoing().intents().byId();
    if (forward.proven()
        || intents.size() < Half.MAX_LOCKS / 2
        || (payers.size() == 1 && payers.containsKey(forward.id().incoming()))) {
      return HAVE_ROOM;
    }
    int places =
        (draft.node.router().payerLocks(forward.hop().asset().token()) + Half.MAX_LOCKS) / 2;
    if (intents.size() < places) {
      return HAVE_ROOM;
    }
    int held = 0;
    int recent = 0;
    for (Intent intent : intents.values()) {
      if (intent.origin() instanceof Origin.Forwarded from
          && !from.proven()
          && !(intent.ending() instanceof Ending.Settle)) {
        held++;
        recent += draft.scratch.recentIntents.includes(intent.id()) ? 1 : 0;
      }
    }
    if (held < places) {
      return HAVE_ROOM;
    }
    return recent * RECENT_PART >= places ? FULL : JAMMED;
  }
}
