package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.random.RandomGenerator;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The refund address of a payment to a fixed invoice. It is encrypted under the invoice's key, so a
 * hub can neither read it nor put its own in its place.
 *
 * @param margin as the invoice has it
 * @param hubs the hash of the invoice's hubs. A payee that stored no invoice needs both to find the
 *     key again, since either may have changed.
 */
public record RefundNote(Duration margin, Bytes32 hubs, Bytes encrypted) {
  private static final int HEADER_BYTES = Integer.BYTES + Bytes32.LENGTH;
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;

  public static RefundNote of(SignedInvoice invoice, RefundAddress to, RandomGenerator random) {
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    byte[] text = crypt(Cipher.ENCRYPT_MODE, invoice.key(), nonce, to.toBytes()).orElseThrow();
    return new RefundNote(
        invoice.terms().margin(),
        StructHash.ofAddresses(invoice.terms().hubs()),
        Bytes.of(ByteBuffer.allocate(NONCE_BYTES + text.length).put(nonce).put(text).array()));
  }

  public static Optional<RefundNote> in(String meta) {
    return MetaField.REFUND
        .in(meta)
        .filter(bytes -> bytes.length > HEADER_BYTES + NONCE_BYTES + TAG_BITS / Byte.SIZE)
        .map(
            bytes -> {
              ByteBuffer in = ByteBuffer.wrap(bytes);
              return new RefundNote(
                  Duration.ofSeconds(Integer.toUnsignedLong(in.getInt())),
                  Bytes32.readFrom(in),
                  Bytes.of(Arrays.copyOfRange(bytes, HEADER_BYTES, bytes.length)));
            });
  }

  public String asMeta() {
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + encrypted.length());
    hubs.writeTo(out.putInt((int) margin.toSeconds()));
    return MetaField.REFUND.format(out.put(encrypted.toBytes()).array());
  }

  /** Empty unless its writer knew the invoice. */
  public Optional<RefundAddress> open(SignedInvoice invoice) {
    return open(invoice.key());
  }

  /** The same for an invoice that was not stored, and that its payee has just signed again. */
  public Optional<RefundAddress> openDerived(SignedInvoice again, Signer payee) {
    InvoiceTerms terms = again.terms();
    return margin.equals(terms.margin()) && hubs.equals(StructHash.ofAddresses(terms.hubs()))
        ? open(again)
        : open(SignedInvoice.keyOf(payee.sign(terms.digest(margin, hubs))));
  }

  private Optional<RefundAddress> open(Bytes32 key) {
    byte[] bytes = encrypted.toBytes();
    try {
      return crypt(
              Cipher.DECRYPT_MODE,
              key,
              Arrays.copyOf(bytes, NONCE_BYTES),
              Arrays.copyOfRange(bytes, NONCE_BYTES, bytes.length))
          .map(plain -> RefundAddress.readFrom(ByteBuffer.wrap(plain)));
    } catch (BufferUnderflowException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  private static Optional<byte[]> crypt(int mode, Bytes32 key, byte[] nonce, byte[] input) {
    try {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          mode, new SecretKeySpec(key.toBytes(), "AES"), new GCMParameterSpec(TAG_BITS, nonce));
      return Optional.of(cipher.doFinal(input));
    } catch (AEADBadTagException wrongKey) {
      return Optional.empty();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has AES-GCM", e);
    }
  }
}
