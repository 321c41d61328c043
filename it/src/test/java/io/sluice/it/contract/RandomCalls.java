package io.sluice.it.contract;

import io.sluice.it.contract.ModelWorld.Twin;
import io.sluice.it.contract.Odd.Manner;
import io.sluice.it.contract.Odd.Quirk;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Plays a seeded sequence of calls on a few channels at a time. Both parties of each sign anything,
 * however much it gives away, while tokens and recipients change their behaviour between calls.
 */
final class RandomCalls {
  private static final int CHANNELS_AT_ONCE = 3;

  private final Random random;
  private final TestChain chain;
  private final ModelWorld world;
  private final List<Twin> active = new ArrayList<>();
  private final Map<LockHash, Secret> secrets = new HashMap<>();
  private Twin channel;
  private Instant now;

  RandomCalls(ModelWorld world, Random random) {
    this.world = world;
    this.random = random;
    chain = world.ledger.chain();
  }

  void step() {
    active.removeIf(twin -> twin.model().isFullyPaidOut() && chance(30));
    while (active.size() < CHANNELS_AT_ONCE) {
      active.add(
          world.add(
              TestChannel.between(world.ledger, any(world.payees), any(world.payees), random)));
    }
    channel = any(active);
    now = nextTime();
    List<Runnable> likely =
        switch (channel.model().status()) {
          case UNFUNDED -> List.of(this::deposit);
          case OPEN ->
              List.of(
                  this::deposit,
                  this::deposit,
                  this::deposit,
                  this::withdraw,
                  this::withdraw,
                  this::dispute);
          case DISPUTED -> List.of(this::dispute, this::reveal, this::settle);
          case CONCLUDED -> List.of(this::settle, this::close, this::claim);
        };
    List<Runnable> all =
        List.of(
            this::deposit,
            this::withdraw,
            this::dispute,
            this::reveal,
            this::settle,
            this::close,
            this::claim,
            this::misbehave,
            this::misbehave,
            this::misbehave);
    any(chance(70) ? likely : all).run();
  }

  /** Whatever has happened, every channel and every credit can still be paid out. */
  void windUp() {
    for (Odd.Token token : world.tokens) {
      world.set(token, Quirk.NONE);
      world.payees.forEach(payee -> world.block(token, payee, false));
    }
    world.recipients.forEach(recipient -> world.set(recipient, Manner.ACCEPTS));
    for (Twin twin : world.channels) {
      channel = twin;
      now = chain.now().plusSeconds(1);
      dispute(twin.model().held(), Set.of(), true);
      now = now.plus(TestChannel.TIMEOUT.multipliedBy(3));
      settle(twin.model().held(), world.assets);
    }
    for (Books.Entry credit : List.copyOf(world.vault.books.credits().keySet())) {
      now = now.plusSeconds(1);
      claim(credit.owner(), credit.asset(), credit.owner());
    }
  }

  /** Often the very second of a deadline or an expiry, or the one before it. */
  private Instant nextTime() {
    Instant soonest = chain.now().plusSeconds(1);
    ModelChannel model = channel.model();
    List<Instant> edges =
        Stream.concat(
                Stream.of(model.deadline()), ModelChannel.locks(model.held()).map(Lock::expiry))
            .filter(edge -> edge.isAfter(soonest))
            .sorted()
            .toList();
    return edges.isEmpty() || chance(35) ? soonest : edges.get(0).minusSeconds(random.nextInt(2));
  }

  private void deposit() {
    int side = random.nextInt(2);
    Address asset = any(world.assets);
    // The ledger takes the first of the large sums once for each party, and the second never.
    BigInteger amount =
        chance(8)
            ? BigInteger.ONE.shiftLeft(119 + random.nextInt(2))
            : BigInteger.valueOf(chance(5) ? 0 : random.nextInt(1_000));
    check(
        "deposit",
        channel.real().deposit(key(side), asset, amount),
        channel.model().deposit(side, asset, amount));
  }

  private void withdraw() {
    int side = random.nextInt(2);
    Address asset = any(world.assets);
    Amount from = chance(85) ? new Amount(channel.model().withdrawnBy(side, asset)) : amount(200);
    Amount to = Amount.clamped(from.units().add(amount(600).units()));
    Address recipient =
        any(chance(95) ? world.payees : List.of(Address.ZERO, world.ledger.address()));
    Withdrawal order = new Withdrawal(key(side).address(), asset, from, to, recipient, amount(50));
    Half half =
        chance(80) ? OnAnvil.half(key(side), 1, new Total(asset, Amount.ZERO, to)) : half(side, 2);
    if (chance(90)) {
      check(
          "withdraw",
          channel.real().withdraw(half, order),
          channel.model().withdraw(side, half, order));
    } else {
      Ledger.Signature byPayee =
          Structs.signature(key(1 - side), channel.real().params().digestOf(order));
      check(
          "withdraw",
          channel.real().withdraw(channel.real().coSigned(half), order, byPayee),
          false);
    }
  }

  private void dispute() {
    List<Half> halves = halves(4);
    dispute(halves, chance(15) ? Set.of(any(halves)) : Set.of(), chance(85));
  }

  private void dispute(List<Half> halves, Set<Half> forged, boolean requested) {
    TestChannel real = channel.real();
    PrivateKey forger = key(random.nextInt(2));
    List<Ledger.SignedHalf> signed =
        halves.stream()
            .map(
                half ->
                    forged.contains(half)
                        ? real.signedBy(half, forger, forger)
                        : real.coSigned(half))
            .toList();
    Ledger.Signature request =
        real.requestBy(requested ? key(random.nextInt(2)) : PrivateKey.random(random));
    check(
        "dispute",
        real.dispute(signed.get(0), signed.get(1), request),
        channel.model().dispute(halves, forged, requested, now));
  }

  private void reveal() {
    List<Lock> locks =
        ModelChannel.locks(channel.model().held())
            .sorted(Comparator.comparing(Lock::expiry))
            .toList();
    Secret secret =
        locks.isEmpty()
            ? newSecret()
            : secrets.get(chance(50) ? next(locks).hash() : any(locks).hash());
    world.reveals.putIfAbsent(secret.hash(), now);
    check("reveal", world.ledger.reveal(secret), true);
  }

  /** The first of these to expire from now on, if any does. */
  private Lock next(List<Lock> byExpiry) {
    return byExpiry.stream()
        .filter(lock -> !lock.expiry().isBefore(now))
        .findFirst()
        .orElse(byExpiry.get(0));
  }

  private void settle() {
    List<Half> halves = new ArrayList<>(channel.model().held());
    if (chance(15)) {
      int side = random.nextInt(2);
      halves.set(side, half(side, 2));
    }
    settle(halves, someAssets());
  }

  private void settle(List<Half> halves, List<Address> assets) {
    Call call = channel.real().settle(halves.get(0), halves.get(1), assets.toArray(Address[]::new));
    check("settle", call, channel.model().settle(halves, assets, now));
  }

  private void close() {
    List<Half> halves = chance(40) ? channel.model().held() : halves(chance(85) ? 0 : 1);
    List<Address> assets = someAssets();
    Call call = channel.real().close(halves.get(0), halves.get(1), assets.toArray(Address[]::new));
    check("close", call, channel.model().close(halves, assets));
  }

  private void claim() {
    Address owner = any(world.payees);
    claim(owner, any(world.assets), chance(80) ? owner : any(world.payees));
  }

  private void claim(Address owner, Address asset, Address recipient) {
    check(
        "claim",
        world.ledger.claim(owner, asset, recipient),
        world.vault.claim(owner, asset, recipient));
  }

  private void misbehave() {
    Odd.Token token = any(world.tokens);
    Odd.Recipient recipient = any(world.recipients);
    switch (random.nextInt(5)) {
      case 0 -> world.set(token, any(List.of(Quirk.values())));
      case 1 -> world.set(recipient, any(List.of(Manner.values())));
      case 2 -> world.block(token, any(world.payees), chance(50));
      case 3 -> {
        token.callBackWith(reentry());
        world.set(token, Quirk.CALLS_BACK);
      }
      default -> {
        recipient.callBackWith(reentry());
        world.set(recipient, Manner.CALLS_BACK);
      }
    }
  }

  /** A call that might well succeed, were it not made from inside another. The model ignores it. */
  private Call reentry() {
    TestChannel real = channel.real();
    Address payee = any(world.payees);
    return switch (random.nextInt(3)) {
      case 0 -> world.ledger.claim(payee, any(world.assets), payee);
      case 1 -> real.dispute(real.aliceEmpty(), real.bobEmpty());
      default -> real.close(real.aliceEmpty(), real.bobEmpty(), any(world.assets));
    };
  }

  private void check(String name, Call call, boolean accepted) {
    world.check(name, channel, call.at(now), accepted);
  }

  private List<Half> halves(int mostLocks) {
    return List.of(half(0, mostLocks), half(1, mostLocks));
  }

  /** Totals come in any order, and may name an asset twice. */
  private Half half(int side, int mostLocks) {
    Address payer = key(side).address();
    int version = random.nextInt(8);
    if (version == 0) {
      return Half.empty(payer);
    }
    List<Total> totals =
        someAssets().stream().map(asset -> new Total(asset, amount(400), amount(600))).toList();
    List<Lock> locks =
        LongStream.rangeClosed(1, random.nextInt(mostLocks + 1)).mapToObj(this::lock).toList();
    return new Half(payer, version, locks.size(), totals, locks);
  }

  /** Some have a secret that is already on chain, and expire just as it came or a second later. */
  private Lock lock(long id) {
    Instant expiry = now.plusSeconds(random.nextLong(-10, 2 * TestChannel.TIMEOUT.toSeconds()));
    LockHash hash = newSecret().hash();
    if (!world.reveals.isEmpty() && chance(40)) {
      var known =
          any(world.reveals.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList());
      hash = known.getKey();
      expiry = chance(50) ? expiry : known.getValue().plusSeconds(random.nextInt(2));
    }
    return new Lock(id, any(world.assets), amount(200), hash, expiry);
  }

  private Secret newSecret() {
    Secret secret = new Secret(Bytes32.random(random));
    secrets.put(secret.hash(), secret);
    return secret;
  }

  private List<Address> someAssets() {
    return Stream.generate(() -> any(world.assets)).limit(random.nextInt(6)).toList();
  }

  private Amount amount(int usualBound) {
    return chance(92)
        ? Amount.of(random.nextInt(usualBound))
        : any(List.of(Amount.ZERO, Amount.MAX));
  }

  private PrivateKey key(int side) {
    return side == 0 ? channel.real().alice() : channel.real().bob();
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
