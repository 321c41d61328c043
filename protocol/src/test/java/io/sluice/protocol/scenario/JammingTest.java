package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice sends locks that Bob holds. Carol then pays Bob through the same hub. */
class JammingTest extends ThreeNodes {
  private final Node carol = world.peer("carol");
  private final ChannelHost carolEnd = open(carol, hub);

  JammingTest() {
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
    carolPaysTheHub(2_000);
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

  @Test
  void newKeysTogetherCannotTakeTheLocksThatAreKeptForThoseWhoPay() {
    hub.payerLocks = 200;
    List<Node> keys = newKeys(4);
    carolPaysTheHub(2_000);
    keys.subList(0, 3).forEach(key -> holdMany(key, 200));
    pass(10);
    assertThat(locksOf(hubOut)).hasSize(356);

    Payment newcomer = hold(keys.get(3), hub, bob);
    Payment proven = carolPays(500);
    pass(1);

    assertThat(proven.isPaid()).isTrue();
    assertThat(newcomer.failure()).isEqualTo(Reason.BUSY);
  }

  @Test
  void oneHistoryTakesOnlyAsManyOfThoseLocksAsItCovers() {
    hub.payerLocks = 200;
    List<Node> keys = newKeys(2);
    carolPaysTheHub(4_000);
    keys.forEach(key -> holdMany(key, 200));
    pass(10);
    holdMany(carol, 10);
    pass(3);

    assertThat(locksOf(hubOut)).hasSize(356 + 2);
  }

  @Test
  void burstOfNewPayersWaitsAndFailsNoPayment() {
    hub.payerLocks = 200;
    List<Payment> payments =
        newKeys(3).stream().flatMap(key -> Stream.generate(() -> pay(key, 10)).limit(200)).toList();

    until(() -> payments.stream().noneMatch(Payment::isPending));
    assertThat(payments).allMatch(Payment::isPaid);
  }

  @Test
  void newKeysTogetherCannotTakeTheFundsThatAreKeptForThoseWhoPay() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 60, false, Amount.ZERO);
    List<Node> keys = newKeys(3);
    carolPaysTheHub(2_100);
    List<Payment> held =
        List.of(hold(6_000, keys.get(0), hub, bob), hold(2_000, keys.get(1), hub, bob));
    pass(1);
    Payment more = hold(keys.get(2), hub, bob);
    pass(1);

    assertThat(held).allMatch(Payment::isPending);
    assertThat(more.failure()).isEqualTo(Reason.NO_CAPACITY);
    until(carolPays(2_000)::isPaid);
  }

  @Test
  void payerWhoseLocksKeepExpiringLosesQuotaDownToAFloorEvenAcrossARestart() {
    hub.payerLocks = 64;
    List<Integer> quotas = new ArrayList<>();
    for (int round = 0; round < 4; round++) {
      quotas.add(jamOnce(64));
    }
    restart(hub);
    settle();
    hub.payerLocks = 256;
    for (int round = 0; round < 3; round++) {
      quotas.add(jamOnce(128));
    }

    // The fee of each lock is worth 1.6 strikes.
    assertThat(quotas).containsExactly(64, 32, 16, 16, 32, 32, 32);
    assertEndsInPeace();
  }

  @Test
  void feesWinTheQuotaBack() {
    hub.payerLocks = 64;
    jamOnce(64);
    assertThat(jamOnce(64)).isEqualTo(32);

    for (int i = 0; i < 60; i++) {
      until(payBob(10)::isPaid);
    }
    settle();

    assertThat(jamOnce(64)).isEqualTo(64);
  }

  @Test
  void quickFailuresCostNothing() {
    Stream.generate(() -> payInvoice(world.newSecret(), 20)).limit(100).toList();
    settle();

    assertThat(hubIn.stored(ChannelEvent.StrikesChanged.class)).isEmpty();
  }

  @Test
  void payerWithAHistoryIsNoLongerProvenOnceItJams() {
    until(payDirectly(aliceEnd, 2_000)::isPaid);
    jamOnce(9);
    assertThat(sent(hubIn, RelayMessage.Forward.class).get(0).proven()).isTrue();

    until(payBob(10)::isPaid);

    assertThat(lastSent(hubIn, RelayMessage.Forward.class).proven()).isFalse();
  }

  /** Alice lets so many locks expire. Gives how many of them the hub offered to Bob at once. */
  private int jamOnce(int locks) {
    holdMany(alice, locks);
    pass(3);
    int offered = locksOf(hubOut).size();
    settle();
    return offered;
  }

  private List<Node> newKeys(int count) {
    List<Node> keys = IntStream.range(0, count).mapToObj(i -> world.peer("key" + i)).toList();
    keys.forEach(key -> open(key, hub));
    settle();
    return keys;
  }

  private void carolPaysTheHub(long amount) {
    until(payDirectly(carolEnd, amount)::isPaid);
  }

  private void holdMany(Node payer, int locks) {
    for (int i = 0; i < locks; i++) {
      hold(10, payer, hub, bob);
    }
  }

  private Payment hold(Node... route) {
    return hold(20, route);
  }

  private Payment hold(long amount, Node... route) {
    return world.users.send(
        new Users.Transfer(
            List.of(route),
            TOKEN,
            Amount.of(amount),
            world.newSecret().hash(),
            LockNote.Purpose.TRANSFER,
            LOCK_LIFE));
  }

  private Payment carolPays(long amount) {
    return pay(carol, amount);
  }

  private Payment pay(Node payer, long amount) {
    return world.users.send(
        new Users.Transfer(
            List.of(payer, hub, bob),
            TOKEN,
            Amount.of(amount),
            invoice(amount).hash(),
            LockNote.Purpose.INVOICE,
            LOCK_LIFE));
  }
}
