package io.sluice.protocol.invoice;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.util.encoders.Base32;
import org.bouncycastle.util.encoders.DecoderException;

/** Bytes as one checksummed string that survives either case, a QR code and a double click. */
public record CheckedText(String prefix, String noun, Reason fault) {
  public static final int MAX_BYTES = 1200;
  private static final int CHECKSUM_BYTES = 4;
  private static final int MAX_CHARACTERS = 4000;
  private static final String FAMILY = "sluice";
  private static final Map<String, String> KINDS =
      Map.of(
          "sluice1",
          "an invoice",
          "sluicejoin1",
          "a join link",
          "sluiceoffer1",
          "a stream's offer");

  /** Takes a value apart. A short or bad buffer may make it throw. */
  public interface Reader<T> {
    T read(ByteBuffer in) throws CharacterCodingException;
  }

  /** Of all that was put into the buffer. */
  public String format(ByteBuffer out) {
    int length = out.position();
    byte[] bytes = new byte[length + CHECKSUM_BYTES];
    out.get(0, bytes, 0, length);
    System.arraycopy(checksum(bytes, length), 0, bytes, length, CHECKSUM_BYTES);
    return prefix + Base32.toBase32String(bytes).replace("=", "").toLowerCase(Locale.ROOT);
  }

  /**
   * Only letters and digits count. Mail and chat programs add all else: line breaks, hyphens,
   * quotes, brackets, a full stop and invisible marks. The checksum shows whether any was lost.
   */
  public <T> T parse(String text, Reader<T> reader, Function<T, String> writer) {
    if (text.length() > MAX_CHARACTERS) {
      throw invalid("is too long");
    }
    String compact = Pasted.lettersAndDigits(text);
    if (!compact.startsWith(prefix)) {
      throw invalid("does not start with " + prefix + whatItIs(compact));
    }
    T value;
    try {
      value =
          reader.read(
              checked(compact.substring(prefix.length())).orElseThrow(() -> mistyped(text)));
    } catch (BufferUnderflowException | IllegalArgumentException | CharacterCodingException e) {
      throw invalid("is malformed");
    }
    // Base 32 leaves spare bits in the last character, which the checksum does not see.
    if (!writer.apply(value).equals(compact)) {
      throw mistyped(text);
    }
    return value;
  }

  /** Whether the text is meant as one of these, of any kind, however it was handed over. */
  public static boolean looksLikeOne(String text) {
    return text.length() > MAX_CHARACTERS || Pasted.lettersAndDigits(text).contains(FAMILY);
  }

  public RefusedException invalid(String problem) {
    return fault.exception("the " + noun + " " + problem);
  }

  public static void putAsset(ByteBuffer out, Asset asset) {
    asset.ledger().contract().writeTo(out.putLong(asset.ledger().chainId()));
    asset.token().writeTo(out);
  }

  public static Asset getAsset(ByteBuffer in) {
    return new Asset(new LedgerId(in.getLong(), Address.readFrom(in)), Address.readFrom(in));
  }

  public static void putAddresses(ByteBuffer out, List<Address> addresses) {
    out.put((byte) addresses.size());
    addresses.forEach(address -> address.writeTo(out));
  }

  public static List<Address> getAddresses(ByteBuffer in) {
    List<Address> addresses = new ArrayList<>();
    for (int left = Byte.toUnsignedInt(in.get()); left > 0; left--) {
      addresses.add(Address.readFrom(in));
    }
    return addresses;
  }

  public static void putSized(ByteBuffer out, byte[] bytes) {
    out.putShort((short) bytes.length).put(bytes);
  }

  public static byte[] getSized(ByteBuffer in) {
    byte[] bytes = new byte[Short.toUnsignedInt(in.getShort())];
    in.get(bytes);
    return bytes;
  }

  public static String getText(ByteBuffer in) throws CharacterCodingException {
    return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(getSized(in))).toString();
  }

  private static Optional<ByteBuffer> checked(String digits) {
    byte[] bytes;
    try {
      bytes =
          Base32.decode(
              digits.toUpperCase(Locale.ROOT) + "=".repeat(Math.floorMod(-digits.length(), 8)));
    } catch (DecoderException e) {
      return Optional.empty();
    }
    int length = bytes.length - CHECKSUM_BYTES;
    if (length < 0
        || !Arrays.equals(
            checksum(bytes, length), Arrays.copyOfRange(bytes, length, bytes.length))) {
      return Optional.empty();
    }
    return Optional.of(ByteBuffer.wrap(bytes, 0, length));
  }

  private static byte[] checksum(byte[] bytes, int length) {
    return Arrays.copyOf(Hashes.sha256(Arrays.copyOf(bytes, length)).toBytes(), CHECKSUM_BYTES);
  }

  private String whatItIs(String compact) {
    return KINDS.entrySet().stream()
        .filter(kind -> compact.startsWith(kind.getKey()))
        .map(kind -> ": this is " + kind.getValue())
        .findFirst()
        .orElse(compact.contains(prefix) ? ": it was copied with other words" : "");
  }

  private RefusedException mistyped(String text) {
    if (Pasted.isShortened(text)) {
      return invalid("is shortened with an ellipsis: copy the whole of it");
    }
    if (Pasted.lettersAndDigits(text).indexOf(prefix, 1) > 0) {
      return invalid("starts more than once: give one at a time");
    }
    return invalid("fails its checksum: it was mistyped, cut short or copied with other words");
  }
}
