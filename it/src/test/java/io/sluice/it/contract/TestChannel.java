package io.sluice.it.contract;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Random;

/** A channel with both its keys, so that a test can have anything signed. */
record TestChannel(TestLedger ledger, ChannelParams params, PrivateKey alice, PrivateKey bob) {
  static final Duration TIMEOUT = Duration.ofSeconds(100);

  static TestChannel between(
      TestLedger ledger, Address alicePayout, Address bobPayout, Random random) {
    PrivateKey alice = PrivateKey.random(random);
    PrivateKey bob = PrivateKey.random(random);
    ChannelParams params =
        new ChannelParams(
            ledger.id(),
            new Party(alice.address(), alicePayout),
            new Party(bob.address(), bobPayout),
            TIMEOUT,
            Bytes32.random(random));
    return new TestChannel(ledger, params, alice, bob);
  }

  /** The same keys and timeout, with whatever else differs. */
  TestChannel variant(TestLedger on, Party aliceParty, Party bobParty, Bytes32 salt) {
    return new TestChannel(
        on, new ChannelParams(on.id(), aliceParty, bobParty, TIMEOUT, salt), alice, bob);
  }

  byte[] id() {
    return params.id().value().toBytes();
  }

  Address alicePayout() {
    return params.alice().payout();
  }

  Address bobPayout() {
    return params.bob().payout();
  }

  Half aliceEmpty() {
    return Half.empty(alice.address());
  }

  Half bobEmpty() {
    return Half.empty(bob.address());
  }

  Call deposit(Signer party, Address asset, long amount) {
    return deposit(party, asset, BigInteger.valueOf(amount));
  }

  Call deposit(Signer party, Address asset, BigInteger amount) {
    BigInteger value = asset.isZero() ? amount : BigInteger.ZERO;
    String signer = party.address().toString();
    return ledger
        .call(wrapper().deposit(struct(), signer, asset.toString(), amount, value))
        .value(value);
  }

  Call withdraw(Half half, Withdrawal order) {
    return withdraw(
        coSigned(half), order, Structs.signature(key(order.payer()), params.digestOf(order)));
  }

  Call withdraw(Ledger.SignedHalf half, Withdrawal order, Ledger.Signature signature) {
    return ledger.call(wrapper().withdraw(struct(), half, Structs.of(order), signature));
  }

  /** With Alice's signed request. */
  Call dispute(Half aliceHalf, Half bobHalf) {
    return dispute(coSigned(aliceHalf), coSigned(bobHalf), requestBy(alice));
  }

  Call dispute(Ledger.SignedHalf aliceHalf, Ledger.SignedHalf bobHalf, Ledger.Signature request) {
    return ledger.call(wrapper().dispute(struct(), aliceHalf, bobHalf, request));
  }

  Call settle(Half aliceHalf, Half bobHalf, Address... assets) {
    return ledger.call(
        wrapper().settle(struct(), Structs.of(aliceHalf), Structs.of(bobHalf), Structs.of(assets)));
  }

  /** Mines a dispute, and gives the call that settles it at its deadline. */
  Call disputeThenSettle(Half aliceHalf, Half bobHalf, Address... assets) {
    dispute(aliceHalf, bobHalf).succeeds();
    return settle(aliceHalf, bobHalf, assets).at(deadline());
  }

  Call close(Half aliceHalf, Half bobHalf, Address... assets) {
    Bytes32 digest = params.closeDigest(aliceHalf, bobHalf);
    return close(
        aliceHalf,
        bobHalf,
        Structs.signature(alice, digest),
        Structs.signature(bob, digest),
        assets);
  }

  Call close(
      Half aliceHalf,
      Half bobHalf,
      Ledger.Signature byAlice,
      Ledger.Signature byBob,
      Address... assets) {
    return ledger.call(
        wrapper()
            .close(
                struct(),
                Structs.of(aliceHalf),
                Structs.of(bobHalf),
                byAlice,
                byBob,
                Structs.of(assets)));
  }

  Ledger.SignedHalf coSigned(Half half) {
    if (half.version() == 0) {
      return new Ledger.SignedHalf(Structs.of(half), Structs.NO_SIGNATURE, Structs.NO_SIGNATURE);
    }
    return signedBy(half, key(half.payer()), key(params.counterpartyOf(half.payer())));
  }

  Ledger.SignedHalf signedBy(Half half, Signer asPayer, Signer asPayee) {
    Bytes32 digest = params.digestOf(half);
    return new Ledger.SignedHalf(
        Structs.of(half), Structs.signature(asPayer, digest), Structs.signature(asPayee, digest));
  }

  Ledger.Signature requestBy(Signer signer) {
    return Structs.signature(signer, params.disputeRequestDigest());
  }

  Ledger.State state() {
    return TestChain.read(wrapper().stateOf(id()));
  }

  Ledger.Account account(Address asset) {
    return TestChain.read(wrapper().accountOf(id(), asset.toString()));
  }

  Instant deadline() {
    return Instant.ofEpochSecond(state().deadline.longValueExact());
  }

  private PrivateKey key(Address signer) {
    return params.isAlice(signer) ? alice : bob;
  }

  private Ledger wrapper() {
    return ledger.wrapper();
  }

  private Ledger.Channel struct() {
    return Structs.of(params);
  }
}
