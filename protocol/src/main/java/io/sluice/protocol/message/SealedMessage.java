package io.sluice.protocol.message;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.bouncycastle.util.Arrays;

/**
 * A type and a payload, sealed inside relayed messages. The largest payloads need two, since a hub
 * takes no more in one than an application may send.
 */
public final class SealedMessage {
  public static final String WHOLE = "sluice.sealed";
  public static final String FIRST = "sluice.sealed.1";
  public static final String SECOND = "sluice.sealed.2";

  /** Both parts begin with the seal's one-time key, which pairs them. */
  private static final int ID_BYTES = 65;

  private SealedMessage() {}

  /** The type and the payload of one relayed message. */
  public record Part(String type, Bytes payload) {}

  /** The origin is named inside, or a hub could sign the sealed bytes and send them as its own. */
  public static List<Part> seal(
      Address origin,
      SealingKey originKey,
      Part content,
      SealingKey destination,
      RandomGenerator random) {
    byte[] type = Relayed.checkType(content.type()).getBytes(StandardCharsets.US_ASCII);
    byte[] plain =
        Arrays.concatenate(
            origin.toBytes(),
            originKey.toBytes(),
            Arrays.prepend(type, (byte) type.length),
            Relayed.checkPayload(content.payload()).toBytes());
    byte[] sealed = destination.seal(SealingKey.Content.MESSAGE, plain, random).toBytes();
    if (sealed.length <= Relayed.MAX_PAYLOAD_BYTES) {
      return List.of(new Part(WHOLE, Bytes.of(sealed)));
    }
    byte[] rest = Arrays.copyOfRange(sealed, Relayed.MAX_PAYLOAD_BYTES, sealed.length);
    return List.of(
        new Part(FIRST, Bytes.of(Arrays.copyOf(sealed, Relayed.MAX_PAYLOAD_BYTES))),
        new Part(SECOND, Bytes.of(Arrays.concatenate(Arrays.copyOf(sealed, ID_BYTES), rest))));
  }

  /** The same for both parts of one message. */
  public static Bytes idOf(Relayed part) {
    return Bytes.of(Arrays.copyOf(part.payload().toBytes(), ID_BYTES));
  }

  /** Empty unless its origin sealed it to these keys. */
  public static Optional<ReceivedMessage> open(Relayed whole, SealingKeyPair keys) {
    return open(whole, whole.payload(), keys);
  }

  public static Optional<ReceivedMessage> open(Relayed first, Relayed second, SealingKeyPair keys) {
    byte[] end = second.payload().toBytes();
    byte[] rest = Arrays.copyOfRange(end, Math.min(ID_BYTES, end.length), end.length);
    return open(first, Bytes.of(Arrays.concatenate(first.payload().toBytes(), rest)), keys);
  }

  private static Optional<ReceivedMessage> open(Relayed outer, Bytes sealed, SealingKeyPair keys) {
    try {
      return keys.open(SealingKey.Content.MESSAGE, sealed)
          .filter(in -> Address.readFrom(in).equals(outer.from().node()))
          .map(in -> read(outer, in));
    } catch (BufferUnderflowException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }

  private static ReceivedMessage read(Relayed outer, ByteBuffer in) {
    SealingKey senderKey = SealingKey.readFrom(in);
    byte[] type = new byte[Byte.toUnsignedInt(in.get())];
    byte[] payload = new byte[in.get(type).remaining()];
    in.get(payload);
    return new ReceivedMessage(
        outer.from(),
        senderKey,
        outer.sentAt(),
        Relayed.checkType(new String(type, StandardCharsets.US_ASCII)),
        Relayed.checkPayload(Bytes.of(payload)));
  }
}
