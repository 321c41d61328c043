package io.sluice.protocol.scenario;

import static io.sluice.protocol.relay.HubLoad.LEAST_SHARE;
import static io.sluice.protocol.relay.HubLoad.MOST_FORWARDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation.AddLock;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OverloadTest extends ThreeNodes {
  private static final HubLoad FLOODED_BY_MANY_KEYS = new HubLoad(10 * MOST_FORWARDS, 5_000);
  private static final int BURST = 4 * LEAST_SHARE;

  @Test
  void aFullMachineHasRoomOnlyForChannelsBelowAnEqualShare() {
    assertThat(new HubLoad(MOST_FORWARDS - 300, 5_000).roomFor(200)).isEqualTo(300);
    assertThat(new HubLoad(MOST_FORWARDS, 128).roomFor(MOST_FORWARDS / 128 - 1)).isEqualTo(1);
    assertThat(new HubLoad(MOST_FORWARDS, 128).roomFor(MOST_FORWARDS / 128 + 1)).isZero();
  }

  @Test
  void howeverManyKeysFloodTheHubAChannelKeepsItsLeastShare() {
    hub.load = FLOODED_BY_MANY_KEYS;

    List<Payment> burst = burst();

    assertThat(burst.stream().filter(Payment::isPaid)).hasSize(LEAST_SHARE);
    assertThat(burst.stream().filter(payment -> payment.failure() == Reason.BUSY))
        .hasSize(BURST - LEAST_SHARE);
    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).hasSize(LEAST_SHARE);
    assertEndsInPeace();
  }

  @Test
  void slowLocksStopCountingWithinSecondsAndAfterARestart() {
    hub.load = FLOODED_BY_MANY_KEYS;
    List<Secret> secrets = Stream.generate(world::newSecret).limit(LEAST_SHARE).toList();
    secrets.forEach(secret -> transfer(secret, 20));
    pass(5);
    assertThat(locksOf(hubOut)).hasSize(LEAST_SHARE);

    Payment beforeRestart = payBob(20);
    until(() -> !beforeRestart.isPending());
    hubIn.fail();
    Payment afterRestart = payBob(20);
    until(() -> !afterRestart.isPending());

    assertThat(List.of(beforeRestart, afterRestart)).allMatch(Payment::isPaid);
  }

  @Test
  void aRefusedPayerRefusesTheExcessItselfForAWhile() {
    hub.load = FLOODED_BY_MANY_KEYS;
    burst();
    hub.load = HubLoad.IDLE;

    List<Payment> soonAfter = burst();
    long paid = soonAfter.stream().filter(Payment::isPaid).count();
    assertThat(paid).isGreaterThanOrEqualTo(2 * LEAST_SHARE).isLessThan(BURST);
    assertThat(aliceEnd.state().outgoing().lastIntentId()).isEqualTo(BURST + paid);
    assertThat(lockCountsOfUpdates().skip(1)).allMatch(count -> count < 2 * LEAST_SHARE);

    pass(35);
    assertThat(burst()).allMatch(Payment::isPaid);
  }

  private Stream<Long> lockCountsOfUpdates() {
    return sent(aliceEnd, ChannelMessage.Update.class).stream()
        .map(update -> update.operations().stream().filter(AddLock.class::isInstance).count());
  }

  private List<Payment> burst() {
    List<Payment> payments = Stream.generate(() -> payBob(20)).limit(BURST).toList();
    until(() -> payments.stream().noneMatch(Payment::isPending));
    settle();
    return payments;
  }
}
