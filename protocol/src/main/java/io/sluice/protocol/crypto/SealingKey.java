package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes;
import java.nio.ByteBuffer;
import java.util.random.RandomGenerator;
import org.bouncycastle.util.Arrays;

/** The public key to which others seal what only one node may read. */
public record SealingKey(PublicKey point) {
  public static final int LENGTH = PublicKey.LENGTH;

  /** The first byte inside a seal, so that nobody can pass one kind off as another. */
  public enum Content {
    MESSAGE(1),
    METADATA(2),
    PAYMENT(3);

    final byte code;

    Content(int code) {
      this.code = (byte) code;
    }
  }

  public SealingKey {
    if (!point.isOnCurve()) {
      throw new IllegalArgumentException("a sealing key must be a point on secp256k1");
    }
  }

  public static SealingKey readFrom(ByteBuffer in) {
    byte[] bytes = new byte[LENGTH];
    in.get(bytes);
    return new SealingKey(PublicKey.of(bytes));
  }

  public byte[] toBytes() {
    return point.toBytes();
  }

  /** Anyone can seal, so the bytes must themselves say what they belong to. */
  public Bytes seal(Content content, byte[] plain, RandomGenerator random) {
    return Bytes.of(Ecies.encrypt(point, Arrays.prepend(plain, content.code), random));
  }
}
