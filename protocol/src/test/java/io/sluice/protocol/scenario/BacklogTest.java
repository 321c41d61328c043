package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BacklogTest extends ThreeNodes {
  private static final int BURST = Half.MAX_LOCKS + 50;

  BacklogTest() {
    world.users.deposit(aliceEnd, TOKEN, Amount.of(DEPOSIT));
    world.users.deposit(hubOut, TOKEN, Amount.of(DEPOSIT));
    settle();
  }

  @Test
  void aBurstQueuesForTheLocksOfItsHalf() {
    List<Payment> burst = Stream.generate(() -> payBob(20)).limit(BURST).toList();

    until(() -> burst.stream().noneMatch(Payment::isPending));

    assertThat(burst).allMatch(Payment::isPaid);
  }

  @Test
  void behindAQueueThatStaysAPaymentIsRefusedAtOnceUntilThereIsRoom() {
    List<Secret> secrets = Stream.generate(world::newSecret).limit(BURST).toList();
    List<Payment> held = secrets.stream().map(secret -> transfer(secret, 20)).toList();
    pass(3);

    Payment late = payBob(20);
    pass(1);
    assertThat(late.failure()).isEqualTo(Reason.BUSY);
    until(payDirectly(aliceEnd, 1)::isPaid);

    secrets.forEach(bob.application()::resolveTransfers);
    until(() -> held.subList(0, Half.MAX_LOCKS).stream().allMatch(Payment::isPaid));
    until(payBob(20)::isPaid);
  }

  @Test
  void earningsGatherWhileMoreKeepComing() {
    for (int second = 0; second < 8; second++) {
      until(payBob(100)::isPaid);
      pass(1);
    }
    assertThat(hubIn.state().reports().waiting()).hasSize(8);

    pass(5);
    assertThat(hubIn.state().reports().waiting()).isEmpty();
  }
}
