package io.sluice.protocol.ledger;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** Everything that is fixed when a channel opens. Alice is the proposer. */
public final class ChannelParams {
  public static final Duration MAX_DISPUTE_TIMEOUT = Duration.ofSeconds(0xffff_ffffL);

  private static final Bytes32 CHANNEL =
      Hashes.keccak(
          "Channel(address aliceSigner,address alicePayout,address bobSigner,address bobPayout,"
              + "uint32 disputeTimeout,bytes32 salt)");
  private static final Bytes32 CLOSE =
      Hashes.keccak("Close(bytes32 channelId,bytes32 aliceHalf,bytes32 bobHalf)");
  private static final Bytes32 DISPUTE_REQUEST = Hashes.keccak("DisputeRequest(bytes32 channelId)");

  private final LedgerId ledger;
  private final Party alice;
  private final Party bob;
  private final Duration disputeTimeout;
  private final Bytes32 salt;
  private final Domain domain;
  private final ChannelId id;

  public ChannelParams(
      LedgerId ledger, Party alice, Party bob, Duration disputeTimeout, Bytes32 salt) {
    if (disputeTimeout.isNegative() || disputeTimeout.compareTo(MAX_DISPUTE_TIMEOUT) > 0) {
      throw new IllegalArgumentException("a dispute timeout must fit in 32 bits of seconds");
    }
    this.ledger = ledger;
    this.alice = alice;
    this.bob = bob;
    this.disputeTimeout = disputeTimeout.truncatedTo(ChronoUnit.SECONDS);
    this.salt = salt;
    this.domain = Domain.of(ledger);
    this.id =
        new ChannelId(
            domain.digest(
                new StructHash(CHANNEL)
                    .address(alice.signer())
                    .address(alice.payout())
                    .address(bob.signer())
                    .address(bob.payout())
                    .uint(disputeTimeout.toSeconds())
                    .word(salt)
                    .hash()));
  }

  public ChannelId id() {
    return id;
  }

  public LedgerId ledger() {
    return ledger;
  }

  public Party alice() {
    return alice;
  }

  public Party bob() {
    return bob;
  }

  public Duration disputeTimeout() {
    return disputeTimeout;
  }

  public Bytes32 salt() {
    return salt;
  }

  public boolean isAlice(Address signer) {
    return alice.signer().equals(signer);
  }

  /** The signer across the channel from this one. */
  public Address counterpartyOf(Address signer) {
    return isAlice(signer) ? bob.signer() : alice.signer();
  }

  /** What payer and payee both sign. */
  public Bytes32 digestOf(Half half) {
    return domain.digest(half.structHash(id));
  }

  public Bytes32 digestOf(Withdrawal withdrawal) {
    return domain.digest(withdrawal.structHash(id));
  }

  public Bytes32 closeDigest(Half aliceHalf, Half bobHalf) {
    return domain.digest(
        new StructHash(CLOSE)
            .word(id.value())
            .word(aliceHalf.structHash(id))
            .word(bobHalf.structHash(id))
            .hash());
  }

  public Bytes32 disputeRequestDigest() {
    return domain.digest(new StructHash(DISPUTE_REQUEST).word(id.value()).hash());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelParams that && id.equals(that.id);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "ChannelParams[" + id + "]";
  }
}
