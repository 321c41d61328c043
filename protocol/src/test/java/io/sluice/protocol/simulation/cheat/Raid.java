package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Guarantee;
import io.sluice.protocol.simulation.ledger.GasTable;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Disk;
import io.sluice.protocol.simulation.world.FinalClose;
import io.sluice.protocol.simulation.world.Misbehavior;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** One seed's raid: the group's channels, one tactic, and time for the hub to do what it will. */
public final class Raid {
  private static final long DEPOSIT = 4_000;

  private final World world;
  private final Address asset;
  private final Node hub;
  private final Node payee;
  private final List<ChannelHost> payers = new ArrayList<>();
  private final List<String> findings = new ArrayList<>();

  public Raid(World world) {
    this.world = world;
    this.asset = world.pick(List.of(Settings.COIN, Settings.TOKEN));
    this.hub = world.hub("hub");
    this.payee = world.peer("payee");
  }

  /** All that went wrong. */
  public List<String> play(Tactic tactic) {
    world.pathCounts.count(tactic);
    world.trace("tactic", tactic::toString);
    world.users.deposit(world.open(hub, payee), asset, Amount.of(50 * DEPOSIT));
    if (tactic != Tactic.HUB_DEFAULTS) {
      payee.behave(new SilentPayer());
    }
    switch (tactic) {
      case DUST_NEVER_SETTLED -> leaveUnsettled(1, Settings.REVEAL_COST - 2, 1);
      case REVEALS_FORCED -> leaveUnsettled(Settings.REVEAL_COST, 130, 3);
      case REVEALS_FORCED_ON_LITTLE_GAS -> runDry();
      case GAS_CUT_OFF -> cutGasOff();
      case LATE_REVEAL -> revealLate();
      case HALVES_STUFFED -> stuffHalves();
      case SHORT_TIMEOUT -> disputeWhileTheHubIsDown();
      case WITHDRAWAL_SPENT_AGAIN -> spendWithdrawalAgain();
      case HUB_DEFAULTS -> defaultOnThePayee();
    }
    findings.addAll(FinalClose.findings(world, Set.of(Guarantee.NO_RAID_PAYS)));
    return findings;
  }

  private void leaveUnsettled(int least, int most, int rounds) {
    if (world.chance(0.4)) {
      hub.forgetWorthOfToken();
    }
    hub.front(Amount.of(world.pick(List.of(300, 100_000))));
    recruit(world.random.nextInt(2, 5));
    world.faults.start();
    for (int round = 0; round < rounds; round++) {
      for (ChannelHost payer : payers) {
        for (int i = 0; i < 8; i++) {
          world.steps.after(
              world.random.nextInt(40_000),
              () -> pay(payer, world.random.nextInt(least, most), world.random.nextInt(40, 60)));
        }
      }
      pass(45);
    }
    world.faults.stop();
    // A payer that is gone must not hold the next channel's locks for ever.
    world.network.cut(hub, payers.get(0).node());
    pass(130);
    if (!hub.with(payee).state().outgoing().base().half().locks().isEmpty()) {
      findings.add("hub still holds a lock to the payee, long after both expiries");
    }
    payers.forEach(payer -> payer.tell(Input.Command.CLOSE));
    pass(30);
  }

  private void runDry() {
    recruit(7);
    hub.gas().holdOnly(GasTable.USE.reserve() + 250_000);
    for (ChannelHost payer : payers) {
      IntStream.range(0, 8).forEach(i -> pay(payer, 60, 50));
      pass(1);
    }
    pass(110);
  }

  private void cutGasOff() {
    recruit(4);
    payers.subList(1, 4).forEach(payer -> pay(payer, 30, world.random.nextInt(40, 50)));
    pay(payers.get(0), 3_000, 90);
    pass(5);
    hub.gas().holdOnly(world.random.nextInt(55_000, 150_000));
    world.auditor.excuse(hub.address(), asset, BigInteger.valueOf(3 * 30));
    pass(140);
  }

  private void revealLate() {
    ChannelHost payer = recruit(1);
    hub.front(Amount.ZERO);
    int amount = world.pick(List.of(10, 500));
    Secret secret = pay(payer, amount, 40);
    pass(2);
    Lock incoming = payer.state().outgoing().base().half().locks().get(0);
    // The payer's own rules would settle the lock once its secret is on chain.
    payer.node().behave(Misbehavior.MUTE);
    if (world.chance(0.5)) {
      new Forger(world, payee.with(hub))
          .revealJustBefore(incoming.expiry().minusSeconds(world.random.nextInt(2, 24)), secret);
    } else {
      hub.gas().block(true);
      world.steps.after(36_000, () -> hub.gas().block(false));
    }
    for (int i = 0; i < 8; i++) {
      pass(10);
      if (!payer.state().outgoing().base().half().locks().isEmpty()) {
        new Forger(world, payer).offer(List.of(new Operation.CancelLock(incoming.id())));
      }
    }
  }

  private void stuffHalves() {
    recruit(2);
    for (ChannelHost payer : payers) {
      world.users.payDirectly(payer, asset, Amount.of(world.random.nextInt(1, 30)));
      pass(1);
      payer.node().behave(Misbehavior.MUTE);
      Instant expiry = world.steps.now().plusSeconds(60);
      LockNote note = new LockNote(LockNote.Purpose.INVOICE, List.of(), Bytes.EMPTY, "");
      new Forger(world, payer)
          .offer(
              IntStream.range(2, world.random.nextInt(40, 80))
                  .mapToObj(
                      id ->
                          new Operation.AddLock(
                              new Lock(id, asset, Amount.of(1), world.newSecret().hash(), expiry),
                              note))
                  .toList());
      payer.send(new ChannelMessage.Close(payer.id(), 2, null));
      pass(1);
      world.network.cut(hub, payer.node());
    }
    pass(3 * Settings.DISPUTE_TIMEOUT.toSeconds() + 40);
  }

  private void disputeWhileTheHubIsDown() {
    Node raider = world.peer("raider");
    Duration proposed = Settings.TIMING.minDisputeTimeout().multipliedBy(5);
    OpeningMessage.Proposal proposal =
        new OpeningMessage.Proposal(
            Bytes32.ZERO,
            Settings.LEDGER,
            raider.key().publicKey(),
            raider.address(),
            proposed,
            List.of(asset));
    boolean refused =
        ProposalPolicy.timeoutAtLeast(Settings.DISPUTE_TIMEOUT).refusalOf(proposal).isPresent();
    ChannelHost payer = world.open(raider, hub, refused ? Settings.DISPUTE_TIMEOUT : proposed);
    fund(payer);
    pass(14);
    pay(payer, 2_000, 40);
    pass(2);
    raider.behave(Misbehavior.MUTE);
    hub.kill();
    new Forger(world, payer)
        .dispute(SignedHalf.empty(raider.address()), SignedHalf.empty(hub.address()));
    pass(world.random.nextInt(110, 160));
    hub.start();
  }

  private void spendWithdrawalAgain() {
    ChannelHost payer = recruit(1);
    payer.node().behave(new Misbehavior() {});
    Disk hubsBackup = hub.backup();
    Disk ownBackup = payer.node().backup();
    world.users.withdraw(payer, asset, Amount.of(DEPOSIT), null);
    pass(16);
    hub.restore(hubsBackup);
    payer.node().restore(ownBackup);
    // With its view of the chain stopped, the raider's own rules know of no withdrawal.
    payer.node().watcher().stall(60_000);
    hub.start();
    payer.node().start();
    pass(5);
    hub.hosts().forEach(host -> host.tell(Input.Command.RESUME));
    pass(5);
    Instant expiry = world.steps.now().plusSeconds(50);
    Hop hop = new Hop(payee.address(), new Asset(Settings.LEDGER, asset), Amount.of(3_000), expiry);
    Lock lock =
        new Lock(
            9,
            asset,
            Amount.of(3_100),
            payee.application().invoice(asset, hop.amount()).hash(),
            expiry.plus(Settings.TIMING.hopGap()));
    payer.node().behave(Misbehavior.MUTE);
    new Forger(world, payer)
        .offer(
            List.of(
                new Operation.AddLock(
                    lock, new LockNote(LockNote.Purpose.INVOICE, List.of(hop), Bytes.EMPTY, ""))));
    pass(100);
  }

  private void defaultOnThePayee() {
    hub.behave(new SilentPayer());
    payee.gas().holdOnly(0);
    payee.unsecuredLimit = Amount.of(500);
    world.auditor.mayTrust(payee.address(), asset, payee.unsecuredLimit);
    for (int round = 0; round < 3; round++) {
      // The hub's payments take the channel in which it has the most.
      world.users.deposit(world.open(hub, payee), asset, Amount.of((51 + round) * DEPOSIT));
      pass(14);
      for (int i = 0; i < 3; i++) {
        Amount amount = Amount.of(world.random.nextInt(100, 250));
        world.users.send(
            new Users.Transfer(
                List.of(hub, payee),
                asset,
                amount,
                payee.application().invoice(asset, amount).hash(),
                LockNote.Purpose.INVOICE,
                Duration.ofSeconds(40)));
      }
      pass(55);
    }
  }

  /** Gives the last of the new payers. */
  private ChannelHost recruit(int count) {
    for (int i = 0; i < count; i++) {
      ChannelHost payer = world.open(world.peer("raider" + i), hub);
      payer.node().behave(new SilentPayer());
      fund(payer);
      payers.add(payer);
    }
    pass(14);
    return payers.get(count - 1);
  }

  private void fund(ChannelHost payer) {
    world.users.deposit(payer, asset, Amount.of(DEPOSIT));
  }

  private Secret pay(ChannelHost payer, long amount, long lifeSeconds) {
    Secret secret = payee.application().invoice(asset, Amount.of(amount));
    if (payer.node().isUp()) {
      world.users.send(
          new Users.Transfer(
              List.of(payer.node(), hub, payee),
              asset,
              Amount.of(amount),
              secret.hash(),
              LockNote.Purpose.INVOICE,
              Duration.ofSeconds(lifeSeconds)));
    }
    return secret;
  }

  private void pass(long seconds) {
    world.run(Duration.ofSeconds(seconds));
  }
}
