package io.sluice.protocol.invoice;

import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Lets a payee issue invoices that it does not store. Their terms travel with the lock, encrypted
 * so that no hub reads the memo, and their secret follows from those bytes.
 */
public final class InvoiceKey {

  private static final int NONCE_BYTES = 16;
  private static final int HEADER_BYTES = 1 + NONCE_BYTES;
  private static final int MAX_MEMO_BYTES =
      LockNote.MAX_PAYEE_DATA_BYTES - HEADER_BYTES - Amount.LENGTH - Long.BYTES;

  private final byte[] key;

  /** The invoice's data, as it comes back with the lock. */
  public record Carried(Amount amount, Instant expiry, String memo) {
    /** A memo that is too long to travel loses its end. */
    public Carried {
      ByteBuffer fitting = ByteBuffer.allocate(MAX_MEMO_BYTES);
      StandardCharsets.UTF_8.newEncoder().encode(CharBuffer.wrap(memo), fitting, true);
      memo = StandardCharsets.UTF_8.decode(fitting.flip()).toString();
    }
  }

  public InvoiceKey(Bytes32 key) {
    this.key = key.toBytes();
  }

  /** The payee data of a new invoice. */
  public Bytes seal(Carried terms, Instant issued, Bytes32 randomness) {
    byte[] memo = terms.memo().getBytes(StandardCharsets.UTF_8);
    ByteBuffer data =
        ByteBuffer.allocate(HEADER_BYTES + Amount.LENGTH + Long.BYTES + memo.length)
            .put(IssueTime.asPayeeData(issued, /* takesParts= */ true).toBytes())
            .put(randomness.toBytes(), 0, HEADER_BYTES - IssueTime.LENGTH);
    terms.amount().writeTo(data);
    return Bytes.of(crypt(data.putLong(terms.expiry().getEpochSecond()).put(memo).array()));
  }

  public Secret secretOf(Asset asset, Bytes payeeData) {
    ByteBuffer named = ByteBuffer.allocate(Long.BYTES + 2 * Address.LENGTH);
    CheckedText.putAsset(named, asset);
    return new Secret(mac("secret", named.array(), payeeData.toBytes()));
  }

  /**
   * Empty unless this key made the data for this asset and hash. The hash is what vouches for it.
   */
  public Optional<Carried> open(Asset asset, LockHash hash, Bytes payeeData) {
    if (payeeData.length() < HEADER_BYTES || !secretOf(asset, payeeData).hash().equals(hash)) {
      return Optional.empty();
    }
    ByteBuffer data = ByteBuffer.wrap(crypt(payeeData.toBytes())).position(HEADER_BYTES);
    return Optional.of(
        new Carried(
            Amount.readFrom(data),
            BlockTimes.ofSeconds(data.getLong()),
            StandardCharsets.UTF_8.decode(data).toString()));
  }

  /** Ties an invoice to what it buys. It never travels with the lock, so no hub learns it. */
  public Bytes32 ticketFor(LockHash hash, String resource) {
    return mac("ticket", hash.value().toBytes(), resource.getBytes(StandardCharsets.UTF_8));
  }

  private Bytes32 mac(String purpose, byte[]... parts) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
      mac.update(purpose.getBytes(StandardCharsets.US_ASCII));
      Stream.of(parts).forEach(mac::update);
      return Bytes32.of(mac.doFinal());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC", e);
    }
  }

  /** Encrypts or decrypts: the operation is its own inverse. It leaves the header as it is. */
  private byte[] crypt(byte[] data) {
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      cipher.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(mac("cipher").toBytes(), "AES"),
          new IvParameterSpec(data, 1, NONCE_BYTES));
      cipher.doFinal(data, HEADER_BYTES, data.length - HEADER_BYTES, data, HEADER_BYTES);
      return data;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has AES", e);
    }
  }
}
