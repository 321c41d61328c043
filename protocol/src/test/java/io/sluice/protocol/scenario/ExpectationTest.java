package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.rules.ChannelExpectations;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Settings;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a channel makes its node look at the chain. */
class ExpectationTest extends ThreeNodes {
  @Test
  void aLockAsksForNothingUntilItsMarginAndThenUntilItsExpiryIsConfirmed() {
    transfer(world.newSecret(), 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Instant expiry = locksOf(hubOut).get(0).expiry();
    Instant margin = expiry.minus(Settings.TIMING.margin());

    assertThat(expected(hubOut, margin.minusSeconds(1))).isEmpty();
    assertThat(expected(hubOut, margin)).containsExactly(Expectation.news(margin));
    passTo(expiry);
    assertThat(expected(hubOut, expiry)).containsExactly(Expectation.confirmedTime(expiry));
    settle();
    assertThat(expected(hubOut, view().headTime())).isEmpty();
  }

  @Test
  void aDisputeAsksForNothingUntilItsDeadline() {
    assertThat(refusalOf(aliceEnd, Input.Command.DISPUTE)).isEmpty();
    until(() -> hubIn.state().onChain().dispute() != null);
    Instant deadline = hubIn.state().onChain().dispute().deadline();

    assertThat(expected(hubIn, deadline.minusSeconds(1))).isEmpty();
    assertThat(expected(hubIn, deadline)).containsExactly(Expectation.confirmedTime(deadline));
  }

  @Test
  void aCloseThatTheOtherPartySendsIsLookedFor() {
    assertThat(refusalOf(aliceEnd, Input.Command.CLOSE)).isEmpty();
    until(() -> hubIn.state().lifecycle().closing() != null);

    assertThat(expected(hubIn, view().headTime()))
        .extracting(Expectation::kind)
        .containsExactly(Expectation.Kind.NEWS);
  }

  private ChainView view() {
    return hub.watcher().view();
  }

  private List<Expectation> expected(ChannelHost end, Instant now) {
    return ChannelExpectations.of(end.state(), view(), Settings.TIMING, now);
  }
}
