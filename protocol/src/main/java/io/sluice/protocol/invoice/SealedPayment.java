package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A payment whose amount and secret the payer has picked, as it is sealed to the payee. If the
 * payee had picked the secret, a hub could buy it for one unit.
 *
 * @param id the hash in the invoice or the address, or that of the payment that is refunded
 * @param proof the invoice's key or the refund address's ticket; zero for an address
 * @param memo the address's, or the refunded invoice's
 * @param note the payer's own text
 */
public record SealedPayment(
    Bytes32 seed,
    Asset asset,
    Amount total,
    Target target,
    LockHash id,
    Bytes32 proof,
    String memo,
    String note,
    @Nullable RefundAddress refundTo) {
  /** How long after its sealing a payee takes it. */
  public static final Duration LIFE = Duration.ofHours(1);

  /** So that the longest note and refund address still fit in a lock's metadata. */
  public static final int MAX_ADDRESS_MEMO_BYTES = 200;

  private static final int MAX_BYTES = 1600;

  /** What is paid. */
  public enum Target {
    INVOICE,
    ADDRESS,
    REFUND
  }

  /** The time is that of the chain, as the payer saw it when it sealed the payment. */
  public record Opened(SealedPayment payment, Instant sealedAt) {}

  public SealedPayment {
    if (total.isZero()) {
      throw new IllegalArgumentException("a payment must be of more than zero");
    }
    InvoiceTerms.checkMemo(memo);
    InvoiceTerms.checkMemo(note);
  }

  /** For an invoice with no amount, or an address. */
  public static SealedPayment to(SignedInvoice request, Amount total, String note, Bytes32 seed) {
    InvoiceTerms terms = request.terms();
    boolean address = terms.isAddress();
    return new SealedPayment(
        seed,
        terms.asset(),
        total,
        address ? Target.ADDRESS : Target.INVOICE,
        terms.hash(),
        address ? Bytes32.ZERO : request.key(),
        address ? terms.memo() : "",
        note,
        null);
  }

  /** Empty unless it was sealed to this node, for a lock with this hash. */
  public static Optional<Opened> open(SealingKeyPair payee, LockHash hash, String meta) {
    return MetaField.SEALED
        .in(meta)
        .flatMap(bytes -> payee.open(SealingKey.Content.PAYMENT, Bytes.of(bytes)))
        .flatMap(SealedPayment::readOpened)
        .filter(opened -> opened.payment().secret().hash().equals(hash));
  }

  /** For what {@link #toBytes} gave. */
  public static SealedPayment readFrom(ByteBuffer in) {
    try {
      return new SealedPayment(
          Bytes32.readFrom(in),
          CheckedText.getAsset(in),
          Amount.readFrom(in),
          targetOf(in.get()),
          new LockHash(Bytes32.readFrom(in)),
          Bytes32.readFrom(in),
          CheckedText.getText(in),
          CheckedText.getText(in),
          in.hasRemaining() ? RefundAddress.readFrom(in) : null);
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /**
   * It follows from the terms, so the parts with one hash cannot differ in their asset, their total
   * or what they pay.
   */
  public Secret secret() {
    return new Secret(Hashes.sha256(written(terms())));
  }

  public SealedPayment withTotal(Amount next) {
    return new SealedPayment(seed, asset, next, target, id, proof, memo, note, refundTo);
  }

  public SealedPayment withRefundTo(RefundAddress next) {
    return new SealedPayment(seed, asset, total, target, id, proof, memo, note, next);
  }

  public byte[] toBytes() {
    ByteBuffer out = terms();
    proof.writeTo(out);
    CheckedText.putSized(out, memo.getBytes(StandardCharsets.UTF_8));
    CheckedText.putSized(out, note.getBytes(StandardCharsets.UTF_8));
    return written(refundTo == null ? out : out.put(refundTo.toBytes()));
  }

  public String asMeta(SealingKey payee, Instant now, RandomGenerator random) {
    byte[] plain =
        written(ByteBuffer.allocate(MAX_BYTES).putLong(now.getEpochSecond()).put(toBytes()));
    return MetaField.SEALED.format(payee.seal(SealingKey.Content.PAYMENT, plain, random).toBytes());
  }

  /** The seed gives the secret. */
  @Override
  public String toString() {
    return "SealedPayment[" + total + " to " + target + " " + id + "]";
  }

  private ByteBuffer terms() {
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES);
    seed.writeTo(out);
    CheckedText.putAsset(out, asset);
    total.writeTo(out);
    id.value().writeTo(out.put((byte) codeOf(target)));
    return out;
  }

  private static Optional<Opened> readOpened(ByteBuffer in) {
    try {
      Instant sealedAt = BlockTimes.ofSeconds(in.getLong());
      return Optional.of(new Opened(readFrom(in), sealedAt));
    } catch (BufferUnderflowException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  private static int codeOf(Target target) {
    return switch (target) {
      case INVOICE -> 1;
      case ADDRESS -> 2;
      case REFUND -> 3;
    };
  }

  private static Target targetOf(int code) {
    return Stream.of(Target.values())
        .filter(target -> codeOf(target) == code)
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no such target"));
  }

  private static byte[] written(ByteBuffer out) {
    byte[] bytes = new byte[out.position()];
    out.get(0, bytes);
    return bytes;
  }
}
