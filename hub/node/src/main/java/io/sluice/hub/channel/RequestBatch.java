package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.hub.channel.ChannelRequest.Reply;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The requests of one decision, and who is waiting for which answer. */
final class RequestBatch {
  private final List<Input> inputs = new ArrayList<>();
  private final List<Asker> askers = new ArrayList<>();

  private record Asker(ActorRef<Reply> replyTo, int firstInput, int inputs) {}

  RequestBatch(List<ChannelRequest> requests, Instant now) {
    for (ChannelRequest request : requests) {
      if (request instanceof ChannelRequest.Tell tell) {
        inputs.add(tell.input());
      } else if (request instanceof ChannelRequest.Ask ask && now.isAfter(ask.notAfter())) {
        ask.replyTo()
            .tell(
                Reply.refusing(
                    Reason.BUSY.because(
                        "the channel could not take the request in time; try again")));
      } else if (request instanceof ChannelRequest.Ask ask) {
        askers.add(new Asker(ask.replyTo(), inputs.size(), ask.inputs().size()));
        inputs.addAll(ask.inputs());
      } else if (request instanceof ChannelRequest.Answered look) {
        askers.add(new Asker(look.replyTo(), 0, 0));
      } else if (!(request instanceof ChannelRequest.Housekeeping)) {
        throw MissingCase.of(ChannelRequest.class, request);
      }
    }
  }

  List<Input> inputs() {
    return inputs;
  }

  void answer(ChannelState state, long sequence, Map<Integer, Failure> refusals) {
    for (Asker asker : askers) {
      Map<Integer, Failure> own = new HashMap<>();
      for (int i = 0; i < asker.inputs() && !refusals.isEmpty(); i++) {
        Failure refusal = refusals.get(asker.firstInput() + i);
        if (refusal != null) {
          own.put(i, refusal);
        }
      }
      asker.replyTo().tell(new Reply(state, sequence, own, null));
    }
  }
}
