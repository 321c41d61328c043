package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What a channel decided: store the events, and only then run the effects and answer the commands.
 *
 * @param state the state with the events applied
 * @param refusals by the index of the input, the commands that were refused and changed nothing
 * @param needsTicks whether the channel is waiting for something, and so must stay awake
 */
public record Decision(
    List<ChannelEvent> events,
    List<Effect> effects,
    ChannelState state,
    Scratch scratch,
    Map<Integer, Failure> refusals,
    boolean needsTicks) {
  /** This decision and the one that was made on its state, as one. */
  public Decision then(Decision next) {
    return new Decision(
        joined(events, next.events),
        joined(effects, next.effects),
        next.state,
        next.scratch,
        next.refusals,
        next.needsTicks);
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
