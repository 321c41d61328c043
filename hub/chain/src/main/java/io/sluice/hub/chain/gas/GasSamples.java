package io.sluice.hub.chain.gas;

import io.sluice.hub.chain.ledger.LedgerCalls;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.chain.GasUse;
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
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Six calls that work on any ledger from an empty account, and what follows from their gas. They
 * are only estimated. Their keys and secrets are new each time, so that nobody can get in first and
 * change what they cost.
 */
final class GasSamples {
  private static final int SECRETS = 9;
  private static final int LOCKS = 16;
  private static final Amount AMOUNT = Amount.of(Long.MAX_VALUE);

  /** The storage slots that a dispute fills: the channel's state, and two for each half. */
  private static final int DISPUTE_SLOTS = 5;

  /** The allowance, the channel's state, its account and the ledger's balance. */
  private static final int DEPOSIT_SLOTS = 4;

  private final SecureRandom random = new SecureRandom();
  private final PrivateKey alice = PrivateKey.random(random);
  private final PrivateKey bob = PrivateKey.random(random);
  private final Address token = PrivateKey.random(random).address();
  private final ChannelParams channel;
  private final ContractCall plain = ContractCall.to(bob.address(), Bytes.EMPTY);
  private final ContractCall oneReveal;
  private final ContractCall manyReveals;
  private final ContractCall dispute;
  private final ContractCall disputeWithLocks;
  private final ContractCall locksAsData;

  GasSamples(LedgerId ledger) {
    channel =
        new ChannelParams(
            ledger,
            new Party(alice.address(), alice.address()),
            new Party(bob.address(), bob.address()),
            Duration.ofDays(1),
            Bytes32.random(random));
    oneReveal = reveal(1);
    manyReveals = reveal(SECRETS);
    List<Lock> locks = locks();
    dispute = dispute(List.of());
    disputeWithLocks = dispute(locks);
    locksAsData = ContractCall.to(bob.address(), Bytes.of(Lock.pack(locks)));
  }

  Address sender() {
    return alice.address();
  }

  /**
   * The gas of each call. One that needs a funded channel cannot be estimated in advance. It checks
   * about as much as an answer to a dispute does, and differs by the storage slots that it fills.
   */
  GasUse gas(ToLongFunction<ContractCall> estimate) {
    long lone = estimate.applyAsLong(oneReveal);
    long perSecret = Math.max(1, (estimate.applyAsLong(manyReveals) - lone) / (SECRETS - 1));
    long revealCall = Math.max(1, lone - perSecret);
    long unfunded = estimate.applyAsLong(dispute);
    long nothing = Math.max(1, estimate.applyAsLong(plain));
    // A call with many locks pays a floor for its data (EIP-7623), which a few do not reach.
    long ofLocks =
        Math.max(
            estimate.applyAsLong(disputeWithLocks) - unfunded,
            estimate.applyAsLong(locksAsData) - nothing);
    // What filling a slot costs more than changing one. The rest of a secret's gas is like work
    // that any call does.
    long newSlot = Math.max(0, perSecret - revealCall / 3);
    long answer = Math.max(2 * nothing, unfunded - DISPUTE_SLOTS * newSlot);
    return new GasUse(
        revealCall,
        perSecret,
        answer + (DISPUTE_SLOTS - 1) * newSlot,
        answer,
        answer + newSlot, // A recipient may hold none of the token yet.
        answer + 2 * newSlot, // The same, and the channel's first withdrawal.
        Math.max(1, ofLocks / LOCKS),
        answer + DEPOSIT_SLOTS * newSlot,
        revealCall + 2 * perSecret, // A new account costs about two slots.
        nothing);
  }

  /** The same table in bytes. No call without locks is larger than a dispute. */
  GasUse sizes() {
    long lone = RollupFees.sizeOf(oneReveal);
    long halves = RollupFees.sizeOf(dispute);
    return new GasUse(
        lone - Bytes32.LENGTH,
        Bytes32.LENGTH,
        halves,
        halves,
        halves,
        halves,
        (RollupFees.sizeOf(disputeWithLocks) - halves) / LOCKS,
        halves,
        lone,
        RollupFees.sizeOf(plain));
  }

  private ContractCall reveal(int secrets) {
    return call(
        new LedgerCall.RevealSecrets(Stream.generate(this::secret).limit(secrets).toList()));
  }

  private ContractCall dispute(List<Lock> locks) {
    return call(
        new LedgerCall.Dispute(
            channel, half(alice, bob, locks), half(bob, alice, List.of()), null));
  }

  private List<Lock> locks() {
    Instant expiry = Instant.ofEpochSecond(Integer.MAX_VALUE);
    return LongStream.rangeClosed(1, LOCKS)
        .mapToObj(id -> new Lock(id, token, AMOUNT, secret().hash(), expiry))
        .toList();
  }

  private SignedHalf half(PrivateKey payer, PrivateKey payee, List<Lock> locks) {
    Half half =
        new Half(payer.address(), 1, LOCKS, List.of(new Total(token, AMOUNT, Amount.ZERO)), locks);
    Bytes32 digest = channel.digestOf(half);
    return new SignedHalf(half, payer.sign(digest), payee.sign(digest));
  }

  private Secret secret() {
    return new Secret(Bytes32.random(random));
  }

  private ContractCall call(LedgerCall call) {
    return ContractCall.to(channel.ledger().contract(), LedgerCalls.encode(call));
  }
}
