package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;

/**
 * Lets a node know its own addresses and refund addresses again, with none of them stored. It
 * follows from the node's key, so they stay good after any restore.
 */
public record AddressKey(SealingKeyPair keys) {
  /** The hash in the address for this asset and memo. */
  public LockHash idOf(Asset asset, String memo) {
    return new LockHash(mac("address", asset, memo.getBytes(StandardCharsets.UTF_8)));
  }

  /** The ticket in the refund address of the payment with this hash. */
  public Bytes32 ticketFor(Asset asset, LockHash payment) {
    return mac("refund", asset, payment.value().toBytes());
  }

  /** Whether it pays an address or a refund address that this node gave out. */
  public boolean gaveOut(SealedPayment payment) {
    return switch (payment.target()) {
      case INVOICE -> false;
      case ADDRESS -> isSame(idOf(payment.asset(), payment.memo()).value(), payment.id().value());
      case REFUND -> isSame(ticketFor(payment.asset(), payment.id()), payment.proof());
    };
  }

  static boolean isSame(Bytes32 one, Bytes32 other) {
    return MessageDigest.isEqual(one.toBytes(), other.toBytes());
  }

  private Bytes32 mac(String purpose, Asset asset, byte[] rest) {
    ByteBuffer out =
        ByteBuffer.allocate(purpose.length() + Long.BYTES + 2 * Address.LENGTH + rest.length);
    CheckedText.putAsset(out.put(purpose.getBytes(StandardCharsets.US_ASCII)), asset);
    return keys.mac(out.put(rest).array());
  }
}
