package io.sluice.wire.noise;

import io.sluice.protocol.failure.Reason;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One direction's key and its count of messages. One thread at a time may use it. */
public final class NoiseCipher {
  public static final int MAX_MESSAGE_BYTES = 65_535;
  public static final int TAG_BYTES = 16;

  private static final int NONCE_BYTES = 12;
  private static final byte[] NOTHING = {};

  private final SecretKeySpec key;
  private final Cipher cipher;

  /** At a billion messages a second it would wrap after 584 years. */
  private long count;

  NoiseCipher(byte[] key) {
    this.key = new SecretKeySpec(key, "ChaCha20");
    try {
      this.cipher = Cipher.getInstance("ChaCha20-Poly1305");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has ChaCha20-Poly1305", e);
    }
  }

  public byte[] encrypt(byte[] plain) {
    return encrypt(plain, NOTHING);
  }

  byte[] encrypt(byte[] plain, byte[] associated) {
    return next(Cipher.ENCRYPT_MODE, plain, associated);
  }

  /** Refuses all but the other end's next message, unchanged. */
  public byte[] decrypt(byte[] message) {
    return decrypt(message, NOTHING);
  }

  byte[] decrypt(byte[] message, byte[] associated) {
    if (message.length < TAG_BYTES) {
      throw Reason.MALFORMED_MESSAGE.exception("a Noise message is shorter than its tag");
    }
    return next(Cipher.DECRYPT_MODE, message, associated);
  }

  private byte[] next(int mode, byte[] input, byte[] associated) {
    ByteBuffer nonce = ByteBuffer.allocate(NONCE_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    try {
      cipher.init(mode, key, new IvParameterSpec(nonce.putInt(0).putLong(count++).array()));
      cipher.updateAAD(associated);
      return cipher.doFinal(input);
    } catch (AEADBadTagException e) {
      throw Reason.MALFORMED_MESSAGE.exception(
          "a Noise message does not decrypt: something in between may have changed it");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the key and the nonce have the right lengths", e);
    }
  }
}
