package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Crash;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest extends ThreeNodes {
  @ParameterizedTest
  @CsvSource({"hub,bob", "hub,hub", "alice,bob", "bob,bob"})
  void paymentIsMadeOnceWhicheverWriteANodeDiesAt(String victim, String payee) {
    for (Crash crash : List.of(Crash.BEFORE_WRITE, Crash.AFTER_WRITE)) {
      int write = 1;
      while (diesAndRecovers(victim, payee.equals("hub"), crash, write)) {
        write++;
      }
      assertThat(write).as("the first write that is not made").isGreaterThan(5);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bothEndsReachTheSameHalvesWhicheverMessageTheLinkIsCutAt(boolean hubRestarts) {
    int message = 1;
    while (isCutAndSyncs(message, hubRestarts)) {
      message++;
    }
    assertThat(message).as("the first message that is not sent").isGreaterThan(10);
  }

  @Test
  void syncComesFirstAndBringsTheAcceptThatWasLost() {
    MessageFilter lost = world.network.filter(inFlight -> inFlight.from() == hubIn);
    List<Payment> payments = List.of(payDirectly(aliceEnd, 100), payDirectly(hubIn, 30));
    pass(1);
    hub.kill();
    lost.lift();
    int before = sent(hubIn, ChannelMessage.class).size();
    hub.start();
    settle();

    assertThat(sent(hubIn, ChannelMessage.class).get(before))
        .isInstanceOf(ChannelMessage.Sync.class);
    assertThat(sent(hubIn, ChannelMessage.Accept.class)).hasSize(1);
    assertThat(payments).allMatch(Payment::isPaid);
  }

  @Test
  void idleChannelWhoseSyncWasLostStillAnswersTheNextUpdate() {
    hubIn.unloadIfIdle();
    MessageFilter syncs = filter(hubIn, ChannelMessage.Sync.class);
    Payment payment = payDirectly(aliceEnd, 100);
    until(() -> !syncs.caught().isEmpty());
    syncs.lift();
    pass(10);

    assertThat(payment.isPaid()).isTrue();
  }

  private static boolean diesAndRecovers(String victim, boolean toHub, Crash crash, int write) {
    ThreeNodes nodes = new ThreeNodes();
    AtomicInteger writes = new AtomicInteger();
    Map.of("alice", nodes.alice, "hub", nodes.hub, "bob", nodes.bob)
        .get(victim)
        .crashWhen(() -> writes.incrementAndGet() == write ? crash : Crash.NONE);
    Node payee = toHub ? nodes.hub : nodes.bob;
    LockHash hash = payee.application().invoice(TOKEN, Amount.of(500)).hash();
    List<Node> path = Stream.of(nodes.alice, nodes.hub, payee).distinct().toList();
    Users users = nodes.world.users;
    Users.Transfer transfer =
        new Users.Transfer(path, TOKEN, Amount.of(500), hash, LockNote.Purpose.INVOICE, LOCK_LIFE);
    Payment payment = users.pay(users.bill(transfer), Users.FirstRoute.KNOWN, false);
    nodes.settle();
    boolean died = writes.get() >= write;

    // Only an order that its payer never stored is lost. Any other is paid, by a retry if need be.
    boolean neverStored = victim.equals("alice") && write == 1 && crash == Crash.BEFORE_WRITE;
    assertThat(payment.isPaid()).as("%s number %d", crash, write).isEqualTo(!neverStored);
    users.repeat(payment);
    nodes.settle();
    assertThat(payment.isPaid()).isTrue();
    assertThat(nodes.world.honestEnds()).allMatch(end -> statusOf(end) == ChannelStatus.OPEN);
    nodes.assertEndsInPeace();
    assertThat(nodes.gainOf(payee)).isEqualTo(500);
    return died;
  }

  private static boolean isCutAndSyncs(int message, boolean hubRestarts) {
    ThreeNodes nodes = new ThreeNodes();
    AtomicInteger messages = new AtomicInteger();
    MessageFilter cut =
        nodes.world.network.filter(
            inFlight -> !inFlight.isRelayed() && messages.incrementAndGet() >= message);
    List<Payment> payments = List.of(nodes.payBob(500), nodes.payDirectly(nodes.hubIn, 30));
    nodes.pass(1);
    cut.lift();
    if (hubRestarts) {
      nodes.restart(nodes.hub);
    } else {
      nodes.world.network.cut(nodes.alice, nodes.hub, 1000);
      nodes.world.network.cut(nodes.bob, nodes.hub, 500);
    }
    nodes.settle();

    assertThat(payments).as("cut at message %d", message).allMatch(Payment::isPaid);
    for (ChannelHost end : nodes.world.honestEnds()) {
      assertThat(end.state().outgoing().base()).isEqualTo(end.other().state().incoming().half());
    }
    nodes.assertEndsInPeace();
    return !cut.caught().isEmpty();
  }
}
