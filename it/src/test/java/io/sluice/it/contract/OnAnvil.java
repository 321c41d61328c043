package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.contract.TestTokenCode;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives a test class a chain with a ledger and a token, and each test an unfunded channel. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class OnAnvil {
  static final Address ETH = Address.ZERO;

  final Random random = new Random(1);
  TestChain chain;
  TestLedger ledger;
  Address token;
  TestChannel channel;
  PrivateKey alice;
  PrivateKey bob;

  @BeforeAll
  void startChain(@TempDir Path directory) throws IOException {
    chain = new TestChain(Anvil.Options.loggingTo(directory.resolve("anvil.log")));
    ledger = TestLedger.deploy(chain);
    token = chain.deployToken(TestTokenCode.CREATION, ledger.id());
  }

  @AfterAll
  void stopChain() {
    chain.close();
  }

  @BeforeEach
  void useNewChannel() {
    useChannelPaying(newAddress(), newAddress());
  }

  void useChannelPaying(Address alicePayout, Address bobPayout) {
    channel = TestChannel.between(ledger, alicePayout, bobPayout, random);
    alice = channel.alice();
    bob = channel.bob();
  }

  Address newAddress() {
    return PrivateKey.random(random).address();
  }

  Secret newSecret() {
    return new Secret(Bytes32.random(random));
  }

  void fund(Address asset, long forAlice, long forBob) {
    channel.deposit(alice, asset, forAlice).succeeds();
    channel.deposit(bob, asset, forBob).succeeds();
  }

  void assertReceived(Address asset, long byAlice, long byBob) {
    assertThat(
            List.of(
                chain.balance(channel.alicePayout(), asset),
                chain.balance(channel.bobPayout(), asset)))
        .containsExactly(BigInteger.valueOf(byAlice), BigInteger.valueOf(byBob));
  }

  static Half half(Signer payer, long version, Total... totals) {
    return new Half(payer.address(), version, 0, List.of(totals), List.of());
  }

  static Half withLocks(Half half, Lock... locks) {
    return new Half(half.payer(), half.version(), locks.length, half.totals(), List.of(locks));
  }

  static Total paid(Address asset, long amount) {
    return total(asset, amount, 0);
  }

  static Total total(Address asset, long paid, long withdrawn) {
    return new Total(asset, Amount.of(paid), Amount.of(withdrawn));
  }

  static Lock lock(long id, Address asset, long amount, Secret secret, Instant expiry) {
    return new Lock(id, asset, Amount.of(amount), secret.hash(), expiry);
  }

  static Withdrawal order(
      Signer payer, Address asset, long from, long to, Address recipient, long fee) {
    return new Withdrawal(
        payer.address(), asset, Amount.of(from), Amount.of(to), recipient, Amount.of(fee));
  }
}
