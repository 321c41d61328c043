package io.sluice.wire.noise;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.spec.NamedParameterSpec;
import java.security.spec.XECPrivateKeySpec;
import java.security.spec.XECPublicKeySpec;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.util.Arrays;

/**
 * One end of Noise_NN_25519_ChaChaPoly_SHA256, for one use. The initiator sends {@code e}, and the
 * responder {@code e, ee}. It authenticates nobody: the two ends sign its hash afterwards.
 */
public final class NoiseHandshake {
  public static final int KEY_BYTES = 32;

  /** It is exactly as long as a hash, so it starts the handshake as it is. */
  private static final byte[] NAME =
      "Noise_NN_25519_ChaChaPoly_SHA256".getBytes(StandardCharsets.US_ASCII);

  private static final BigInteger BASE_POINT = BigInteger.valueOf(9);
  private static final int UNUSED_BIT = 255;

  /** What both ends have once the handshake is over. */
  public record Keys(Bytes32 hash, NoiseCipher sending, NoiseCipher receiving) {}

  /** The responder's message, and its keys. */
  @SuppressWarnings("ArrayRecordComponent") // It is sent at once, and never compared.
  public record Response(byte[] message, Keys keys) {}

  private final byte[] secret;
  private final byte[] ownKey;
  private byte[] chainingKey = NAME;
  private byte[] hash = NAME;

  /**
   * @param secret random, and new for each connection
   */
  public NoiseHandshake(byte[] prologue, Bytes32 secret) {
    this.secret = secret.toBytes();
    this.ownKey = multiply(BASE_POINT);
    mixHash(prologue);
  }

  /** The initiator's message. */
  public byte[] initiate(byte[] payload) {
    mixHash(ownKey);
    mixHash(payload);
    return Arrays.concatenate(ownKey, payload);
  }

  /** Takes the initiator's message. Its payload counts in the hash, and is dropped. */
  public Response respond(byte[] first, byte[] payload) {
    byte[] theirKey = keyIn(first);
    mixHash(theirKey);
    mixHash(payloadIn(first));
    mixHash(ownKey);
    byte[] sealed = mixKey(theirKey).encrypt(payload, hash);
    mixHash(sealed);
    return new Response(Arrays.concatenate(ownKey, sealed), split(false));
  }

  /** Takes the responder's message. Its payload is checked, and dropped. */
  public Keys finish(byte[] second) {
    byte[] theirKey = keyIn(second);
    byte[] sealed = payloadIn(second);
    mixHash(theirKey);
    mixKey(theirKey).decrypt(sealed, hash);
    mixHash(sealed);
    return split(true);
  }

  private static byte[] keyIn(byte[] message) {
    if (message.length < KEY_BYTES) {
      throw Reason.MALFORMED_MESSAGE.exception("a Noise handshake message is shorter than a key");
    }
    return Arrays.copyOf(message, KEY_BYTES);
  }

  private static byte[] payloadIn(byte[] message) {
    return Arrays.copyOfRange(message, KEY_BYTES, message.length);
  }

  private void mixHash(byte[] data) {
    hash = Hashes.sha256(Arrays.concatenate(hash, data)).toBytes();
  }

  private NoiseCipher mixKey(byte[] theirKey) {
    BigInteger point = new BigInteger(1, Arrays.reverse(theirKey)).clearBit(UNUSED_BIT);
    byte[][] derived = deriveTwo(multiply(point));
    chainingKey = derived[0];
    return new NoiseCipher(derived[1]);
  }

  private Keys split(boolean initiator) {
    byte[][] derived = deriveTwo(new byte[0]);
    return new Keys(
        Bytes32.of(hash),
        new NoiseCipher(derived[initiator ? 0 : 1]),
        new NoiseCipher(derived[initiator ? 1 : 0]));
  }

  /** HKDF, salted with the chaining key. */
  private byte[][] deriveTwo(byte[] input) {
    byte[] key = hmac(chainingKey, input);
    byte[] first = hmac(key, new byte[] {1});
    return new byte[][] {first, hmac(key, Arrays.append(first, (byte) 2))};
  }

  private static byte[] hmac(byte[] key, byte[] data) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
      return mac.doFinal(data);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC-SHA256", e);
    }
  }

  private byte[] multiply(BigInteger point) {
    try {
      KeyFactory keys = KeyFactory.getInstance("X25519");
      KeyAgreement agreement = KeyAgreement.getInstance("X25519");
      agreement.init(
          keys.generatePrivate(new XECPrivateKeySpec(NamedParameterSpec.X25519, secret)));
      agreement.doPhase(
          keys.generatePublic(new XECPublicKeySpec(NamedParameterSpec.X25519, point)), true);
      return agreement.generateSecret();
    } catch (InvalidKeyException e) {
      throw Reason.MALFORMED_MESSAGE.exception("the Noise key is a point of small order");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has X25519", e);
    }
  }
}
