package io.sluice.hub.chain;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;

/** A channel whose two keys the test holds. */
record TestChannel(PrivateKey alice, PrivateKey bob, ChannelParams params) {
  static final Duration TIMEOUT = Duration.ofHours(8);

  static TestChannel between(PrivateKey alice, PrivateKey bob, LedgerId ledger) {
    return new TestChannel(
        alice,
        bob,
        new ChannelParams(
            ledger,
            new Party(alice.address(), alice.address()),
            new Party(bob.address(), bob.address()),
            TIMEOUT,
            Bytes32.random(new SecureRandom())));
  }

  ChannelId id() {
    return params.id();
  }

  /** For Alice. */
  LedgerCall deposit(Address asset, long units) {
    return new LedgerCall.Deposit(params, alice.address(), asset, Amount.of(units));
  }

  ChainEvent deposited(Address asset, long total) {
    return new ChainEvent.Deposited(id(), alice.address(), asset, Amount.of(total));
  }

  SignedHalf aliceHalf(long version, Address asset, long paid, long withdrawn, Lock... locks) {
    Total total = new Total(asset, Amount.of(paid), Amount.of(withdrawn));
    Half half = new Half(alice.address(), version, locks.length, List.of(total), List.of(locks));
    Bytes32 digest = params.digestOf(half);
    return new SignedHalf(half, alice.sign(digest), bob.sign(digest));
  }

  Half bobHalf() {
    return Half.empty(bob.address());
  }

  LedgerCall dispute(SignedHalf aliceHalf) {
    return new LedgerCall.Dispute(params, aliceHalf, SignedHalf.empty(bob.address()), null);
  }

  LedgerCall close(Half aliceHalf, Address... assets) {
    Bytes32 digest = params.closeDigest(aliceHalf, bobHalf());
    return new LedgerCall.Close(
        params, aliceHalf, bobHalf(), alice.sign(digest), bob.sign(digest), List.of(assets));
  }
}
