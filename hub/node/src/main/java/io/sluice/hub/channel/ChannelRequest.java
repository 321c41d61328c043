package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Opening;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a channel's actor takes. */
public sealed interface ChannelRequest {
  /** An input that needs no answer. */
  record Tell(Input input) implements ChannelRequest {}

  /** A request whose answer comes once what it changed is stored. */
  sealed interface Answered extends ChannelRequest {
    ActorRef<Reply> replyTo();
  }

  /**
   * Commands, or a confirmed chain event.
   *
   * @param notAfter when the asker stops counting on it. A payment that started later could be made
   *     after the node had written it off.
   */
  record Ask(List<Input> inputs, Instant notAfter, ActorRef<Reply> replyTo) implements Answered {}

  record Look(ActorRef<Reply> replyTo) implements Answered {}

  record Open(Opening opening, ActorRef<Reply> replyTo) implements Answered {}

  /**
   * The state with the number of its last journal entry, or else why the request was not taken.
   *
   * @param refusals of single inputs, by their index
   */
  record Reply(
      @Nullable ChannelState state,
      long sequence,
      Map<Integer, Failure> refusals,
      @Nullable Failure failure) {
    public static Reply refusing(Failure failure) {
      return new Reply(null, 0, Map.of(), failure);
    }
  }

  /** From the actor to itself, or from its parent. */
  enum Housekeeping implements ChannelRequest {
    DECIDE,
    TICK,
    IDLE_CHECK,
    STOP
  }
}
