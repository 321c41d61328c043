package io.sluice.hub.key;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.bouncycastle.crypto.engines.Salsa20Engine;

/**
 * Scrypt with a block size of 1. RFC 7914 caps the cost for that size below 65,536 and Bouncy
 * Castle holds to it, but Nethereum and the keystore standard's own example use 262,144.
 */
final class NarrowScrypt {
  private static final int HALF_WORDS = 16;
  private static final int BLOCK_WORDS = 2 * HALF_WORDS;
  private static final int SALSA_ROUNDS = 8;

  private NarrowScrypt() {}

  static byte[] derive(byte[] password, byte[] salt, int cost, int lanes, int lengthBytes) {
    byte[] state = KeyDerivation.pbkdf2(password, salt, 1, lanes * BLOCK_WORDS * Integer.BYTES);
    var words = ByteBuffer.wrap(state).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    int[] table = new int[cost * BLOCK_WORDS];
    int[] block = new int[BLOCK_WORDS];
    for (int lane = 0; lane < lanes; lane++) {
      words.get(lane * BLOCK_WORDS, block);
      for (int row = 0; row < cost; row++) {
        System.arraycopy(block, 0, table, row * BLOCK_WORDS, BLOCK_WORDS);
        mix(block);
      }
      for (int step = 0; step < cost; step++) {
        int row = block[HALF_WORDS] & (cost - 1);
        for (int i = 0; i < BLOCK_WORDS; i++) {
          block[i] ^= table[row * BLOCK_WORDS + i];
        }
        mix(block);
      }
      words.put(lane * BLOCK_WORDS, block);
    }
    return KeyDerivation.pbkdf2(password, state, 1, lengthBytes);
  }

  /** Each half in turn becomes the Salsa20/8 hash of the two halves' exclusive or. */
  private static void mix(int[] block) {
    int[] input = new int[HALF_WORDS];
    int[] output = new int[HALF_WORDS];
    for (int half = 0; half < BLOCK_WORDS; half += HALF_WORDS) {
      for (int i = 0; i < HALF_WORDS; i++) {
        input[i] = block[i] ^ block[HALF_WORDS + i];
      }
      Salsa20Engine.salsaCore(SALSA_ROUNDS, input, output);
      System.arraycopy(output, 0, block, half, HALF_WORDS);
    }
  }
}
