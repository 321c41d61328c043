package io.sluice.protocol.gasless;

import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Base64;
import java.util.List;

/**
 * A deposit address's terms as text. Until a channel's first deposit the chain does not show them,
 * and the channel's salt is random, so a key alone could not reach what lies at the address.
 */
public final class RecoveryCode {
  private static final int LENGTH =
      Long.BYTES + 6 * Address.LENGTH + Integer.BYTES + Bytes32.LENGTH + Amount.LENGTH;

  private RecoveryCode() {}

  public static String of(DepositTerms terms) {
    ChannelParams channel = terms.channel();
    ByteBuffer out = ByteBuffer.allocate(LENGTH).putLong(channel.ledger().chainId());
    channel.ledger().contract().writeTo(out);
    for (Party party : List.of(channel.alice(), channel.bob())) {
      party.signer().writeTo(out);
      party.payout().writeTo(out);
    }
    out.putInt((int) channel.disputeTimeout().toSeconds()).put(channel.salt().toBytes());
    terms.token().writeTo(out);
    terms.fee().writeTo(out);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(out.array());
  }

  /** It has no checksum: the caller compares the address that the terms give. */
  public static DepositTerms parse(String code, Address self) {
    ByteBuffer in = ByteBuffer.wrap(Base64.getUrlDecoder().decode(code.replaceAll("[^\\w-]", "")));
    if (in.remaining() != LENGTH) {
      throw new IllegalArgumentException("it is not a whole recovery code");
    }
    LedgerId ledger = new LedgerId(in.getLong(), Address.readFrom(in));
    Party alice = new Party(Address.readFrom(in), Address.readFrom(in));
    Party bob = new Party(Address.readFrom(in), Address.readFrom(in));
    if (!alice.signer().equals(self) && !bob.signer().equals(self)) {
      throw new IllegalArgumentException("it is mistyped, or for another node's key");
    }
    Duration timeout = Duration.ofSeconds(Integer.toUnsignedLong(in.getInt()));
    byte[] salt = new byte[Bytes32.LENGTH];
    in.get(salt);
    return new DepositTerms(
        new ChannelParams(ledger, alice, bob, timeout, Bytes32.of(salt)),
        self,
        Address.readFrom(in),
        Amount.readFrom(in));
  }
}
