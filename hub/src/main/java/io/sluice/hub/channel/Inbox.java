package io.sluice.hub.channel;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import java.util.ArrayList;
import java.util.List;

/**
 * The requests that wait for a channel's next decision. All that arrives during one journal write
 * is decided together, so batches grow with load and no timer is involved.
 */
final class Inbox {
  static final int MAX_REQUESTS = 16_384;

  /**
   * A flood from the counterparty must not crowd out the secrets and events that protect us from
   * it.
   */
  static final int MAX_PEER_MESSAGES = 256;

  private List<Request> waiting = new ArrayList<>();
  private int peerMessages;

  /** What does not fit is refused, or dropped if nobody waits for it: its sender will repeat it. */
  void add(Request request) {
    Input told = request instanceof Request.Tell tell ? tell.input() : null;
    if (told instanceof Input.FromPeer && ++peerMessages > MAX_PEER_MESSAGES) {
      return;
    }
    if (waiting.size() < MAX_REQUESTS || told == Input.Signal.TICK) {
      waiting.add(request);
    } else if (request instanceof Request.Answered answered) {
      answered
          .replyTo()
          .tell(
              Request.Reply.refusing(
                  Reason.BUSY.because("the channel has too many requests waiting; try again")));
    }
  }

  List<Request> drain() {
    List<Request> drained = waiting;
    waiting = new ArrayList<>();
    peerMessages = 0;
    return drained;
  }
}
