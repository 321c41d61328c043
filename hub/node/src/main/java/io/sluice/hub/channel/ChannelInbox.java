package io.sluice.hub.channel;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.rules.Input;
import java.util.ArrayList;
import java.util.List;

/**
 * The requests that wait for a channel's next decision. All that arrives during one journal write
 * is decided together, so batches grow with load and no timer is involved.
 */
final class ChannelInbox {
  static final int MAX_REQUESTS = 16_384;

  /**
   * A flood from the counterparty must not crowd out the secrets and events that protect us from
   * it.
   */
  static final int MAX_PEER_MESSAGES = 256;

  /** The same flood must not fill the heap while a write is slow. This is four full updates. */
  static final int MAX_PEER_ITEMS = 4 * ChannelMessage.Update.MAX_OPERATIONS;

  private List<ChannelRequest> waiting = new ArrayList<>();
  private int peerMessages;
  private int peerItems;

  /** What does not fit is refused, or dropped if nobody waits for it: its sender will repeat it. */
  void add(ChannelRequest request) {
    Input told = request instanceof ChannelRequest.Tell tell ? tell.input() : null;
    if (told instanceof Input.FromPeer peer && !admit(peer.message())) {
      return;
    }
    if (waiting.size() < MAX_REQUESTS || told == Input.Signal.TICK) {
      waiting.add(request);
    } else if (request instanceof ChannelRequest.Answered answered) {
      answered
          .replyTo()
          .tell(
              ChannelRequest.Reply.refusing(
                  Reason.BUSY.because("the channel has too many requests waiting; try again")));
    }
  }

  List<ChannelRequest> drain() {
    List<ChannelRequest> drained = waiting;
    waiting = new ArrayList<>();
    peerMessages = 0;
    peerItems = 0;
    return drained;
  }

  private boolean admit(ChannelMessage message) {
    int items = itemsIn(message);
    if (peerMessages == MAX_PEER_MESSAGES || peerItems + items > MAX_PEER_ITEMS) {
      return false;
    }
    peerMessages++;
    peerItems += items;
    return true;
  }

  private static int itemsIn(ChannelMessage message) {
    if (message instanceof ChannelMessage.Update update) {
      return update.operations().size();
    }
    if (message instanceof ChannelMessage.Sync sync) {
      return sync.senderHalf().half().locks().size() + sync.recipientHalf().half().locks().size();
    }
    return message instanceof ChannelMessage.Resolve resolve ? resolve.resolutions().size() : 0;
  }
}
