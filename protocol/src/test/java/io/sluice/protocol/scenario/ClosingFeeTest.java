package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.gasless.PeerFees;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** Carol has no gas, and the hub has nothing of its own in her channel. Its fee is 5. */
class ClosingFeeTest extends ThreeNodes {
  private final Node carol = world.peer("carol");
  private final ChannelHost carolEnd = world.open(carol, hub);

  ClosingFeeTest() {
    world.users.deposit(carolEnd, TOKEN, Amount.of(DEPOSIT));
    settle();
  }

  @Test
  void hubSubmitsAtOnceTheCloseThatItWasPaidFor() {
    payAndClose(5);
    Instant asked = world.steps.now();
    until(() -> statusOf(carolEnd) == ChannelStatus.CLOSED);

    assertThat(world.steps.now()).isBefore(asked.plus(Settings.TIMING.minDisputeTimeout()));
    assertThat(world.chain.executed(LedgerCall.Close.class)).hasSize(1);
    assertThat(gainOf(carol)).isEqualTo(-5);
  }

  @Test
  void hubThatHasForgottenTheFeeStillSubmitsForItsShare() {
    carol.gas().block(true);
    payDirectly(carolEnd, 5);
    settle();
    restart(hub);
    pass(2);
    carolEnd.tell(Input.Command.CLOSE_FOR_FEE);

    until(() -> statusOf(carolEnd) == ChannelStatus.CLOSED);
    assertThat(gainOf(carol)).isEqualTo(-5);
  }

  @Test
  void hubNeverSubmitsACloseThatNoFeeCovers() {
    payAndClose(4);
    world.run(Settings.DISPUTE_TIMEOUT.multipliedBy(2));

    assertThat(carolEnd.state().lifecycle().hasAgreedClose()).isTrue();
    assertThat(world.chain.executed(LedgerCall.Close.class)).isEmpty();

    carol.gas().block(false);
    until(() -> statusOf(carolEnd) == ChannelStatus.CLOSED);
  }

  @Test
  void hubTakesOneFeeFromABannedPeerAndNoSecond() {
    hub.restrictions.put(carol, Restriction.BANNED);
    carol.gas().block(true);
    for (int i = 0; i < 4; i++) {
      payDirectly(carolEnd, 5);
    }
    settle();
    payAndClose(5);

    until(() -> statusOf(carolEnd) == ChannelStatus.CLOSED);
    assertThat(gainOf(carol)).isEqualTo(-5);
  }

  @Test
  void ofAFeeThatWasPaidOnlyWhatHasLeftTheHubsShareIsDueAgain() {
    ChannelHost hubEnd = carolEnd.other();
    payDirectly(carolEnd, 6);
    settle();
    payDirectly(hubEnd, 1);
    settle();
    assertThat(PeerFees.missingOfPaid(carolEnd.state(), TOKEN, Amount.of(5)))
        .isEqualTo(Amount.ZERO);

    payDirectly(hubEnd, 1);
    settle();
    assertThat(PeerFees.missingOfPaid(carolEnd.state(), TOKEN, Amount.of(5)))
        .isEqualTo(Amount.of(1));
  }

  private void payAndClose(long fee) {
    carol.gas().block(true);
    payDirectly(carolEnd, fee);
    settle();
    carolEnd.tell(Input.Command.CLOSE_FOR_FEE);
  }
}
