package io.sluice.hub.key;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.params.KeyParameter;

/** Stretches a password as a keystore prescribes, within bounds on time and memory. */
final class KeyDerivation {
  /** A keystore may ask for more, but uses only these, and a longer output starts the same. */
  static final int LENGTH = 32;

  private static final int MAX_PBKDF2_ROUNDS = 20_000_000;
  private static final int SCRYPT_BLOCK_BYTES = 128;
  private static final long MAX_SCRYPT_BYTES = 1L << 30;
  private static final long MAX_SCRYPT_WORK_BYTES = 8 * MAX_SCRYPT_BYTES;

  private KeyDerivation() {}

  static byte[] derive(String function, JsonNode parameters, byte[] salt, byte[] password) {
    return switch (function) {
      case "scrypt" -> scrypt(parameters, salt, password);
      case "pbkdf2" -> {
        if (!parameters.path("prf").asText().equals("hmac-sha256")) {
          throw new IllegalArgumentException("its prf is not hmac-sha256");
        }
        yield pbkdf2(password, salt, number(parameters, "c", MAX_PBKDF2_ROUNDS), LENGTH);
      }
      default -> throw new IllegalArgumentException("its kdf is neither scrypt nor pbkdf2");
    };
  }

  static byte[] pbkdf2(byte[] password, byte[] salt, int rounds, int lengthBytes) {
    PKCS5S2ParametersGenerator generator = new PKCS5S2ParametersGenerator(new SHA256Digest());
    generator.init(password, salt, rounds);
    return ((KeyParameter) generator.generateDerivedParameters(Byte.SIZE * lengthBytes)).getKey();
  }

  private static byte[] scrypt(JsonNode parameters, byte[] salt, byte[] password) {
    int cost = number(parameters, "n", 1 << 23);
    int blockSize = number(parameters, "r", 1_024);
    int lanes = number(parameters, "p", 1_024);
    long memoryBytes = (long) SCRYPT_BLOCK_BYTES * cost * blockSize;
    if (cost < 2 || Integer.bitCount(cost) != 1) {
      throw new IllegalArgumentException("its scrypt n is not a power of two");
    }
    if (memoryBytes > MAX_SCRYPT_BYTES || memoryBytes * lanes > MAX_SCRYPT_WORK_BYTES) {
      throw new IllegalArgumentException("its scrypt settings need too much time or memory");
    }
    try {
      return blockSize == 1
          ? NarrowScrypt.derive(password, salt, cost, lanes, LENGTH)
          : SCrypt.generate(password, salt, cost, blockSize, lanes, LENGTH);
    } catch (OutOfMemoryError e) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the key's encryption needs %d MiB of free heap: raise -Xmx in SLUICE_JAVA_OPTS"
              .formatted(memoryBytes >> 20));
    }
  }

  private static int number(JsonNode parameters, String name, int max) {
    long value = parameters.path(name).asLong();
    if (value < 1 || value > max) {
      throw new IllegalArgumentException("its kdfparams." + name + " is not from 1 to " + max);
    }
    return (int) value;
  }
}
