package io.sluice.protocol.rules;

import io.sluice.protocol.message.ChannelMessage.Sync;
import io.sluice.protocol.rules.Scratch.Link;
import io.sluice.protocol.state.ChannelStatus;
import java.time.Duration;

/**
 * Compares halves before anything is signed, on each connection and each time that a channel is
 * loaded.
 */
final class Syncing {
  /**
   * A wait also needs this many ticks. When a virtual machine's snapshot is resumed the chain's
   * time jumps, so time alone does not show that we waited.
   */
  private static final int LEAST_TICKS = 2;

  private Syncing() {}

  static void onConnected(Draft draft) {
    draft.scratch.link = Link.UNSYNCED;
    request(draft);
  }

  /** Whether we are in sync. If not, asks for it; the counterparty then repeats its message. */
  static boolean require(Draft draft) {
    if (draft.scratch.link == Link.UNSYNCED) {
      request(draft);
    }
    return draft.scratch.link == Link.SYNCED;
  }

  static void advance(Draft draft) {
    if (draft.scratch.link == Link.UNSYNCED
        && (draft.state().isBusy() || awaitsLostHalves(draft))) {
      request(draft);
    }
  }

  /**
   * Whether our Sync is unanswered. Even an idle channel then needs ticks, since only a tick
   * repeats a lost Sync.
   */
  static boolean awaitsReply(Draft draft) {
    return draft.scratch.link == Link.SYNC_SENT;
  }

  private static boolean awaitsLostHalves(Draft draft) {
    return draft.state().status() == ChannelStatus.FROZEN
        && draft.node.connected()
        && !draft.isSynced();
  }

  /**
   * Whether the counterparty has had its chance to show newer halves since we chose to dispute. An
   * earlier Sync does not count: a machine's snapshot brings that back too.
   */
  static boolean hasTriedBeforeDispute(Draft draft) {
    Scratch scratch = draft.scratch;
    if (scratch.syncBeforeDispute == null) {
      if (!draft.chain().fresh()) {
        return false;
      }
      scratch.syncBeforeDispute = new Scratch.Moment(draft.now(), scratch.ticks);
      scratch.link = Link.UNSYNCED;
      request(draft);
    }
    Duration longestWait = draft.node.timing().syncPatience();
    return draft.isSynced()
        || (scratch.ticks >= scratch.syncBeforeDispute.ticks() + LEAST_TICKS
            && !draft.now().isBefore(scratch.syncBeforeDispute.time().plus(longestWait)));
  }

  static void onSync(Draft draft, Sync sync) {
    Freezing.onHalves(draft, sync.recipientHalf(), sync.senderHalf());
    OutgoingUpdates.onAccept(
        draft, sync.recipientHalf().version(), sync.recipientHalf().payeeSignature());
    draft.scratch.link = Link.SYNCED;
    if (!sync.reply()) {
      send(draft, true);
    }
    Retransmission.toPeer(draft, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  /** Sends a Sync, which makes the counterparty repeat all that we have not answered. */
  static void askForRepeats(Draft draft) {
    send(draft, false);
  }

  private static void request(Draft draft) {
    if (draft.node.connected()) {
      send(draft, false);
      draft.scratch.link = Link.SYNC_SENT;
    }
  }

  private static void send(Draft draft, boolean reply) {
    draft.send(
        new Sync(draft.state().id(), draft.outgoing().base(), draft.incoming().half(), reply));
  }
}
