package io.sluice.protocol.invoice;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.bouncycastle.util.encoders.Base32;
import org.bouncycastle.util.encoders.DecoderException;

/** An invoice as one checksummed string that survives either case, a QR code and a double click. */
public final class InvoiceText {
  private static final String PREFIX = "sluice1";
  private static final int CHECKSUM_BYTES = 4;
  private static final int MAX_BYTES = 1200;
  private static final int MAX_CHARACTERS = 4000;

  private InvoiceText() {}

  public static String format(Invoice invoice) {
    InvoiceTerms terms = invoice.terms();
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES).putLong(terms.asset().ledger().chainId());
    terms.asset().ledger().contract().writeTo(out);
    terms.asset().token().writeTo(out);
    terms.payee().writeTo(out);
    terms.amount().writeTo(out);
    terms.hash().value().writeTo(out);
    out.putLong(terms.expiry().getEpochSecond()).putInt((int) terms.margin().toSeconds());
    out.put((byte) terms.hubs().size());
    terms.hubs().forEach(hub -> hub.writeTo(out));
    putSized(out, terms.memo().getBytes(StandardCharsets.UTF_8));
    putSized(out, terms.payeeData().toBytes());
    out.put(invoice.signature().toBytes());
    out.put(checksum(out.array(), out.position()));
    return PREFIX
        + Base32.toBase32String(out.array(), 0, out.position())
            .replace("=", "")
            .toLowerCase(Locale.ROOT);
  }

  /**
   * Reads an invoice and checks its signature. White space, as from a wrapped line, is ignored.
   *
   * @throws RefusedException with {@link Reason#INVALID_INVOICE}
   */
  public static Invoice parse(String text) {
    if (text.length() > MAX_CHARACTERS) {
      throw invalid("is too long");
    }
    String compact = text.replaceAll("\\s", "").toLowerCase(Locale.ROOT);
    if (!compact.startsWith(PREFIX)) {
      throw invalid("does not start with " + PREFIX);
    }
    Invoice invoice;
    try {
      invoice = read(checked(compact.substring(PREFIX.length())));
    } catch (BufferUnderflowException | IllegalArgumentException | CharacterCodingException e) {
      throw invalid("is malformed");
    }
    // Base 32 leaves spare bits in the last character, which the checksum does not see.
    if (!format(invoice).equals(compact)) {
      throw mistyped();
    }
    if (invoice
        .signature()
        .recoveryId(invoice.terms().digest(), invoice.terms().payee())
        .isEmpty()) {
      throw invalid("is not signed by its payee");
    }
    return invoice;
  }

  private static ByteBuffer checked(String digits) {
    byte[] bytes;
    try {
      bytes =
          Base32.decode(
              digits.toUpperCase(Locale.ROOT) + "=".repeat(Math.floorMod(-digits.length(), 8)));
    } catch (DecoderException e) {
      throw mistyped();
    }
    int length = bytes.length - CHECKSUM_BYTES;
    if (length < 0
        || !Arrays.equals(
            checksum(bytes, length), Arrays.copyOfRange(bytes, length, bytes.length))) {
      throw mistyped();
    }
    return ByteBuffer.wrap(bytes, 0, length);
  }

  private static Invoice read(ByteBuffer in) throws CharacterCodingException {
    Asset asset = new Asset(new LedgerId(in.getLong(), Address.readFrom(in)), Address.readFrom(in));
    Address payee = Address.readFrom(in);
    Amount amount = Amount.readFrom(in);
    LockHash hash = new LockHash(Bytes32.readFrom(in));
    Instant expiry = BlockTimes.ofSeconds(in.getLong());
    Duration margin = Duration.ofSeconds(Integer.toUnsignedLong(in.getInt()));
    List<Address> hubs = new ArrayList<>();
    for (int left = Byte.toUnsignedInt(in.get()); left > 0; left--) {
      hubs.add(Address.readFrom(in));
    }
    String memo =
        StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(getSized(in))).toString();
    InvoiceTerms terms =
        new InvoiceTerms(
            payee, asset, amount, hash, expiry, margin, hubs, memo, Bytes.of(getSized(in)));
    return new Invoice(terms, new Signature(Bytes32.readFrom(in), Bytes32.readFrom(in)));
  }

  private static void putSized(ByteBuffer out, byte[] bytes) {
    out.putShort((short) bytes.length).put(bytes);
  }

  private static byte[] getSized(ByteBuffer in) {
    byte[] bytes = new byte[Short.toUnsignedInt(in.getShort())];
    in.get(bytes);
    return bytes;
  }

  private static byte[] checksum(byte[] bytes, int length) {
    return Arrays.copyOf(Hashes.sha256(Arrays.copyOf(bytes, length)).toBytes(), CHECKSUM_BYTES);
  }

  private static RefusedException mistyped() {
    return invalid("fails its checksum: it was mistyped or cut short");
  }

  private static RefusedException invalid(String fault) {
    return Reason.INVALID_INVOICE.exception("the invoice " + fault);
  }
}
