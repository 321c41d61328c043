package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.DeferredWrites;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Scratch;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DeferredWritesTest extends ThreeNodes {
  @Test
  void theAcceptOfALockWaitsForTheNextWriteUnlessSomethingIsSent() {
    transfer(world.newSecret(), 20);
    until(() -> !locksOf(aliceEnd).isEmpty());
    ChannelEvent accepted = last(aliceEnd, ChannelEvent.OfferAccepted.class);
    Effect sending = new Effect.SendToPeer(lastSent(aliceEnd, ChannelMessage.Update.class));

    assertThat(mayDefer(aliceEnd, accepted, List.of())).isTrue();
    assertThat(mayDefer(aliceEnd, accepted, List.of(sending))).isFalse();
  }

  @Test
  void aChannelThatComesToRestAndWhatTheChainShowsAreStoredAtOnce() {
    until(payBob(20)::isPaid);
    settle();

    assertThat(mayDefer(aliceEnd, last(aliceEnd, ChannelEvent.OfferAccepted.class), List.of()))
        .isFalse();
    assertThat(mayDefer(hubIn, last(hubIn, ChannelEvent.Observed.class), List.of())).isFalse();
    assertThat(mayDefer(hubIn, last(hubIn, ChannelEvent.Reported.class), List.of())).isFalse();
  }

  @Test
  void inAStreamOfPaymentsTheWordThatOneIsPaidOutWaitsToo() {
    until(payBob(20)::isPaid);
    settle();
    ForwardId id = new ForwardId(hubIn.id(), 1);
    Effect paidOut = new Effect.SendToChannel(hubIn.id(), List.of(new RelayMessage.PaidOut(id)));
    Effect payOut = new Effect.SendToChannel(hubIn.id(), List.of(new RelayMessage.PayOut(id)));
    ChannelEvent accepted = last(hubOut, ChannelEvent.OfferAccepted.class);
    assertThat(mayDefer(hubOut, accepted, List.of(paidOut))).isFalse();

    until(payBob(20)::isPaid);
    until(payBob(20)::isPaid);
    settle();

    assertThat(mayDefer(hubOut, accepted, List.of(paidOut))).isTrue();
    assertThat(mayDefer(hubOut, accepted, List.of(paidOut, payOut))).isFalse();
  }

  private static ChannelEvent last(ChannelHost end, Class<? extends ChannelEvent> kind) {
    List<? extends ChannelEvent> events = end.stored(kind);
    return events.get(events.size() - 1);
  }

  private static boolean mayDefer(ChannelHost end, ChannelEvent event, List<Effect> effects) {
    ChannelState state = end.state();
    return DeferredWrites.mayDefer(
        state, new Decision(List.of(event), effects, state, new Scratch(), Map.of(), true));
  }
}
