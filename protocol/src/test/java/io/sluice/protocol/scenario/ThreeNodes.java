package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Guarantee;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.FinalClose;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Misbehavior;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.PathCounts;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * Alice, a hub and Bob with no transient faults, and 10,000 of the token at each end of both
 * channels.
 */
class ThreeNodes {
  static final Address TOKEN = Settings.TOKEN;
  static final long DEPOSIT = 10_000;
  static final Duration LOCK_LIFE = Duration.ofSeconds(60);

  final World world = new World(1, new PathCounts(), null);
  final Node alice = world.peer("alice");
  final Node hub = world.hub("hub");
  final Node bob = world.peer("bob");
  final ChannelHost aliceEnd = open(alice, hub);
  final ChannelHost hubIn = aliceEnd.other();
  final ChannelHost bobEnd = open(bob, hub);
  final ChannelHost hubOut = bobEnd.other();

  ThreeNodes() {
    settle();
  }

  final ChannelHost open(Node proposer, Node acceptor) {
    ChannelHost end = world.open(proposer, acceptor);
    world.users.deposit(end, TOKEN, Amount.of(DEPOSIT));
    world.users.deposit(end.other(), TOKEN, Amount.of(DEPOSIT));
    return end;
  }

  /** Alice pays a new invoice of Bob's, through the hub. */
  final Payment payBob(long amount) {
    return payInvoice(invoice(amount), amount);
  }

  final Secret invoice(long amount) {
    return bob.application().invoice(TOKEN, Amount.of(amount));
  }

  final Payment payInvoice(Secret secret, long amount) {
    return world.users.send(toBob(secret, amount, LockNote.Purpose.INVOICE));
  }

  /** Alice sends Bob a bare transfer, which stays open until he resolves it. */
  final Payment transfer(Secret secret, long amount) {
    return world.users.send(toBob(secret, amount, LockNote.Purpose.TRANSFER));
  }

  final Users.Transfer toBob(Secret secret, long amount, LockNote.Purpose purpose) {
    return new Users.Transfer(
        List.of(alice, hub, bob), TOKEN, Amount.of(amount), secret.hash(), purpose, LOCK_LIFE);
  }

  final Payment payDirectly(ChannelHost from, long amount) {
    return world.users.payDirectly(from, TOKEN, Amount.of(amount));
  }

  /** Cuts a node's rules off, apart from Sync, and lets the test speak for it. */
  final Forger takeOver(ChannelHost end) {
    end.node()
        .behave(
            new Misbehavior() {
              @Override
              public boolean hears(ChannelHost host, ChannelMessage message) {
                return host != end || message instanceof ChannelMessage.Sync;
              }

              @Override
              public boolean says(ChannelHost host, ChannelMessage message) {
                return hears(host, message);
              }

              @Override
              public boolean submits(ChannelHost host, LedgerCall call) {
                return host != end;
              }
            });
    return new Forger(world, end);
  }

  final MessageFilter filter(ChannelHost from, Class<?> kind) {
    return world.network.filter(inFlight -> inFlight.from() == from && inFlight.carries(kind));
  }

  final <T> List<T> sent(ChannelHost from, Class<T> kind) {
    return world.network.sentBy(from, kind);
  }

  final <T> T lastSent(ChannelHost from, Class<T> kind) {
    List<T> all = sent(from, kind);
    assertThat(all).as("%s sent by %s", kind.getSimpleName(), from).isNotEmpty();
    return all.get(all.size() - 1);
  }

  /** Why a command is refused, or empty if it is taken. */
  final Optional<Reason> refusalOf(ChannelHost end, Input command) {
    List<Optional<Reason>> answers = new ArrayList<>();
    end.ask(command, failure -> answers.add(Optional.ofNullable(failure).map(Failure::reason)));
    until(() -> !answers.isEmpty());
    return answers.get(0);
  }

  final Operation.AddLock addLock(long id, long amount, Duration life) {
    return new Operation.AddLock(
        new Lock(
            id, TOKEN, Amount.of(amount), world.newSecret().hash(), world.steps.now().plus(life)),
        LockNote.NONE);
  }

  final void restart(Node node) {
    node.kill();
    pass(1);
    node.start();
  }

  final void pass(long seconds) {
    world.run(Duration.ofSeconds(seconds));
  }

  final void passTo(Instant time) {
    until(() -> !world.steps.now().isBefore(time));
  }

  final void until(BooleanSupplier condition) {
    assertThat(world.runUntil(condition, Settings.DISPUTE_TIMEOUT.multipliedBy(4)))
        .as("the condition came true")
        .isTrue();
  }

  /** Goes on a millisecond at a time, with a step before each, until an end stores an intent. */
  final void untilQueued(ChannelHost end, Runnable step) {
    int before = end.stored(ChannelEvent.IntentQueued.class).size();
    for (int millis = 0; end.stored(ChannelEvent.IntentQueued.class).size() == before; millis++) {
      assertThat(millis).as("the time until an intent is stored").isLessThan(1000);
      step.run();
      world.run(Duration.ofMillis(1));
    }
  }

  final void settle() {
    until(world::isQuiet);
  }

  /** Closes what is open, by force if need be, and has the auditor judge the whole run. */
  final void assertNobodyIsShort() {
    assertThat(FinalClose.findings(world, Set.of())).isEmpty();
  }

  final void assertEndsInPeace() {
    assertThat(FinalClose.findings(world, Set.of(Guarantee.NO_DISPUTE))).isEmpty();
  }

  /** What the contract has paid a node beyond its deposits. */
  final long gainOf(Node node) {
    return world.auditor.gainOf(node.address(), TOKEN).longValueExact();
  }

  /** What an end has paid, by its newest co-signed half. */
  static long paidBy(ChannelHost end) {
    return end.state().outgoing().base().half().total(TOKEN).paid().units().longValueExact();
  }

  static List<Lock> locksOf(ChannelHost end) {
    return end.state().outgoing().base().half().locks();
  }

  /** What an end is doing about its only incoming lock. */
  static Handling handlingAt(ChannelHost end) {
    assertThat(end.state().incoming().locks()).hasSize(1);
    return end.state().incoming().locks().firstEntry().getValue().handling();
  }

  static ChannelStatus statusOf(ChannelHost end) {
    return end.state().status();
  }
}
