package io.sluice.persistence.backup;

import io.sluice.persistence.disk.BlockInput;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A header, then the content in segments, each sealed with AES-256-GCM under a key that only this
 * backup has. A segment's number and length are its nonce, and only the last is short, so none can
 * be dropped, moved or added unnoticed.
 */
final class BackupFormat {
  static final int SEGMENT_BYTES = 64 * 1024;
  static final int FRAME_BYTES = Long.BYTES + Integer.BYTES;
  static final int TAG_BYTES = 16;

  private static final byte[] MAGIC = "SLUICEBK".getBytes(StandardCharsets.US_ASCII);
  private static final byte VERSION = 1;
  private static final int SALT_BYTES = 32;
  private static final int KEY_CHECK_BYTES = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  private BackupFormat() {}

  static void encrypt(InputStream content, BackupKey key, OutputStream backup) throws IOException {
    byte[] salt = new byte[SALT_BYTES];
    RANDOM.nextBytes(salt);
    byte[] header = header(salt);
    backup.write(header);
    backup.write(key.derive("check", header));
    Segments segments = new Segments(key, header);
    byte[] plain;
    long number = 0;
    do {
      plain = content.readNBytes(SEGMENT_BYTES);
      byte[] frame =
          ByteBuffer.allocate(FRAME_BYTES).putLong(number++).putInt(plain.length).array();
      backup.write(frame);
      backup.write(segments.apply(Cipher.ENCRYPT_MODE, frame, plain));
    } while (plain.length == SEGMENT_BYTES);
  }

  /** The content, of which no byte is handed out before its segment proved authentic. */
  static InputStream decrypt(InputStream backup, BackupKey key) throws IOException {
    if (!Arrays.equals(backup.readNBytes(MAGIC.length), MAGIC)) {
      throw invalid("This is not a Sluice backup");
    }
    int version = Byte.toUnsignedInt(take(backup, 1)[0]);
    if (version != VERSION) {
      throw invalid("The backup is in format " + version + ", which this release cannot read");
    }
    byte[] header = header(take(backup, SALT_BYTES));
    if (!MessageDigest.isEqual(take(backup, KEY_CHECK_BYTES), key.derive("check", header))) {
      throw Reason.INVALID_KEY.exception(
          "The backup was made with another key, or its header was changed");
    }
    return new Content(backup, new Segments(key, header));
  }

  private static byte[] header(byte[] salt) {
    return ByteBuffer.allocate(MAGIC.length + 1 + SALT_BYTES)
        .put(MAGIC)
        .put(VERSION)
        .put(salt)
        .array();
  }

  private static byte[] take(InputStream backup, int length) throws IOException {
    byte[] bytes = backup.readNBytes(length);
    if (bytes.length < length) {
      throw invalid("The backup is cut short");
    }
    return bytes;
  }

  private static RefusedException invalid(String detail) {
    return Reason.INVALID_BACKUP.exception(detail);
  }

  private static final class Segments {
    private final SecretKeySpec key;

    Segments(BackupKey key, byte[] header) {
      this.key = new SecretKeySpec(key.derive("content", header), "AES");
    }

    byte[] apply(int mode, byte[] frame, byte[] input) {
      try {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, frame));
        return cipher.doFinal(input);
      } catch (AEADBadTagException e) {
        throw invalid("The backup was changed or damaged");
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("Every Java platform has AES-GCM", e);
      }
    }
  }

  private static final class Content extends BlockInput {
    private final InputStream backup;
    private final Segments segments;
    private ByteBuffer unread = ByteBuffer.allocate(0);
    private long number;
    private boolean ended;

    Content(InputStream backup, Segments segments) {
      this.backup = backup;
      this.segments = segments;
    }

    @Override
    protected ByteBuffer block() throws IOException {
      if (!unread.hasRemaining() && !ended) {
        byte[] frame = take(backup, FRAME_BYTES);
        ByteBuffer fields = ByteBuffer.wrap(frame);
        if (fields.getLong() != number++) {
          throw invalid("The backup's segments are out of order");
        }
        int length = fields.getInt();
        if (length < 0 || length > SEGMENT_BYTES) {
          throw invalid("The backup was changed or damaged");
        }
        byte[] plain = segments.apply(Cipher.DECRYPT_MODE, frame, take(backup, length + TAG_BYTES));
        if (length < SEGMENT_BYTES && backup.read() >= 0) {
          throw invalid("The backup goes on after its end");
        }
        ended = length < SEGMENT_BYTES;
        unread = ByteBuffer.wrap(plain);
      }
      return unread;
    }
  }
}
