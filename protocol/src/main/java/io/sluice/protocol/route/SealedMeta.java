package io.sluice.protocol.route;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.bouncycastle.util.Arrays;

/**
 * A bare transfer's metadata, sealed to its payee. The seal fills the payee data, for which such a
 * lock has no other use, and goes on in the text. So the largest metadata fits the note that every
 * hub forwards.
 */
public final class SealedMeta {
  private SealedMeta() {}

  /** The hash is named inside, or a hub could put the seal on a lock of its own. */
  public static LockNote seal(
      String json, LockHash hash, SealingKey payee, RandomGenerator random) {
    byte[] plain = Arrays.concatenate(hash.value().toBytes(), Septets.packJson(json));
    byte[] sealed = payee.seal(SealingKey.Content.METADATA, plain, random).toBytes();
    int cut = Math.min(sealed.length, LockNote.MAX_PAYEE_DATA_BYTES);
    return new LockNote(
        LockNote.Purpose.TRANSFER,
        List.of(),
        Bytes.of(Arrays.copyOf(sealed, cut)),
        Septets.toText(Arrays.copyOfRange(sealed, cut, sealed.length)));
  }

  public static boolean isIn(LockNote note) {
    return note.purpose() == LockNote.Purpose.TRANSFER && note.payeeData().length() > 0;
  }

  /** What the receiver of a lock can read of its metadata. A hub on the way tries no key. */
  public static String readBy(SealingKeyPair receiver, LockHash hash, LockNote note) {
    if (!isIn(note)) {
      return note.meta();
    }
    return note.route().isEmpty() ? open(receiver, hash, note).orElse("") : "";
  }

  private static Optional<String> open(SealingKeyPair payee, LockHash hash, LockNote note) {
    byte[] sealed = Arrays.concatenate(note.payeeData().toBytes(), Septets.fromText(note.meta()));
    return payee
        .open(SealingKey.Content.METADATA, Bytes.of(sealed))
        .filter(in -> in.remaining() >= Bytes32.LENGTH && Bytes32.readFrom(in).equals(hash.value()))
        .flatMap(in -> Septets.unpackJson(restOf(in)))
        .filter(json -> json.getBytes(StandardCharsets.UTF_8).length <= LockNote.MAX_META_BYTES);
  }

  private static byte[] restOf(ByteBuffer in) {
    byte[] rest = new byte[in.remaining()];
    in.get(rest);
    return rest;
  }
}
