package io.sluice.protocol.value;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.bouncycastle.crypto.digests.KeccakDigest;

/** The two hash functions of the protocol. */
public final class Hashes {
  private static final ThreadLocal<MessageDigest> SHA_256 =
      ThreadLocal.withInitial(Hashes::newSha256);

  private static final ThreadLocal<KeccakDigest> KECCAK =
      ThreadLocal.withInitial(() -> new KeccakDigest(256));

  private Hashes() {}

  public static Bytes32 keccak(byte[] input) {
    KeccakDigest digest = KECCAK.get();
    digest.update(input, 0, input.length);
    byte[] output = new byte[Bytes32.LENGTH];
    digest.doFinal(output, 0);
    return Bytes32.of(output);
  }

  public static Bytes32 keccak(String text) {
    return keccak(text.getBytes(StandardCharsets.UTF_8));
  }

  public static Bytes32 sha256(byte[] input) {
    return Bytes32.of(SHA_256.get().digest(input));
  }

  private static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime has SHA-256", e);
    }
  }
}
