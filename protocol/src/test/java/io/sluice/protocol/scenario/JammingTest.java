package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice sends locks that Bob holds. Carol then pays Bob through the same hub. */
class JammingTest extends ThreeNodes {
  private final Node carol = world.peer("carol");

  JammingTest() {
    open(carol, hub);
    settle();
  }

  @Test
  void payerGetsOnlyItsQuotaOfLocksAndTheRestFollowAsPlacesComeFree() {
    hub.payerLocks = 256;
    List<Secret> secrets = Stream.generate(world::newSecret).limit(400).toList();
    List<Payment> held = secrets.stream().map(secret -> transfer(secret, 20)).toList();
    pass(6);
    assertThat(locksOf(hubOut)).hasSize(256);

    until(carolPays(500)::isPaid);

    secrets.forEach(bob.application()::resolveTransfers);
    until(() -> held.stream().allMatch(Payment::isPaid));
    assertEndsInPeace();
  }

  @Test
  void waitingForwardsNeedNoRepeatToFollow() {
    hub.payerLocks = 1;
    Instant start = world.steps.now();

    List<Payment> payments = Stream.generate(() -> payBob(100)).limit(5).toList();
    until(() -> payments.stream().allMatch(Payment::isPaid));

    assertThat(world.steps.now()).isBefore(start.plusSeconds(2));
  }

  @Test
  void payerCanTieUpOnlyItsShareOfTheHubsFunds() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 90, false, Amount.ZERO);
    Payment share = transfer(world.newSecret(), 9_000);
    Payment more = transfer(world.newSecret(), 20);
    pass(1);

    assertThat(share.isPending()).isTrue();
    assertThat(more.failure()).isEqualTo(Reason.NO_CAPACITY);
    until(carolPays(1_000)::isPaid);
  }

  @Test
  void locksBelowTheMinimumOrWithADistantExpiryAreRefused() {
    hub.limits = new ForwardLimits(Amount.of(100), Duration.ofSeconds(10), 100, false, Amount.ZERO);

    Payment small = payBob(99);
    Payment distant = payBob(100);
    settle();

    assertThat(small.failure()).isEqualTo(Reason.LIMIT_EXCEEDED);
    assertThat(distant.failure()).isEqualTo(Reason.EXPIRY_TOO_FAR);
    assertThat(sent(hubOut, ChannelMessage.Update.class)).isEmpty();
  }

  @Test
  void payerCannotUseUpItsHubsQuotaAtTheNextHub() {
    Node far = world.hub("far");
    Node dave = world.peer("dave");
    open(hub, far);
    ChannelHost toDave = open(far, dave);
    settle();
    hub.payerLocks = 8;
    far.payerLocks = 8;

    for (int i = 0; i < 8; i++) {
      hold(alice, hub, far, dave);
    }
    Payment other =
        world.users.send(
            new Users.Transfer(
                List.of(carol, hub, far, dave),
                TOKEN,
                Amount.of(20),
                dave.application().invoice(TOKEN, Amount.of(20)).hash(),
                LockNote.Purpose.INVOICE,
                LOCK_LIFE));
    pass(5);

    assertThat(locksOf(toDave)).hasSize(4);
    assertThat(other.isPaid()).isTrue();
  }

  @Test
  void aForwardThatWaitsForItsQuotaHoldsUpNoOther() {
    Node far = world.hub("far");
    Node dave = world.peer("dave");
    open(hub, far);
    open(far, dave);
    settle();
    hub.payerLocks = 2;
    Payment first = hold(alice, hub, far);
    Payment pastItsQuota = hold(alice, hub, far, dave);
    pass(1);
    hub.payerLocks = 3;

    Payment next =
        world.users.send(
            new Users.Transfer(
                List.of(alice, hub, far),
                TOKEN,
                Amount.of(20),
                far.application().invoice(TOKEN, Amount.of(20)).hash(),
                LockNote.Purpose.INVOICE,
                LOCK_LIFE));
    pass(3);

    assertThat(List.of(first, pastItsQuota)).allMatch(Payment::isPending);
    assertThat(next.isPaid()).isTrue();
  }

  @Test
  void payerGetsNoSecondShareByALoopThroughANeighbour() {
    Node far = world.hub("far");
    open(hub, far);
    settle();

    Payment loop = hold(alice, hub, far, hub, bob);
    pass(2);

    assertThat(loop.failure()).isEqualTo(Reason.NO_ROUTE);
  }

  private Payment hold(Node... route) {
    return world.users.send(
        new Users.Transfer(
            List.of(route),
            TOKEN,
            Amount.of(20),
            world.newSecret().hash(),
            LockNote.Purpose.TRANSFER,
            LOCK_LIFE));
  }

  private Payment carolPays(long amount) {
    return world.users.send(
        new Users.Transfer(
            List.of(carol, hub, bob),
            TOKEN,
            Amount.of(amount),
            invoice(amount).hash(),
            LockNote.Purpose.INVOICE,
            LOCK_LIFE));
  }
}
