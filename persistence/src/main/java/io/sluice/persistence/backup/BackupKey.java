package io.sluice.persistence.backup;

import io.sluice.protocol.failure.Reason;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/** The 32 secret bytes from which each backup's own key is derived. It never prints itself. */
public final class BackupKey {
  private static final int LENGTH = 32;
  private static final String HMAC = "HmacSHA256";

  private final SecretKey key;

  public BackupKey(byte[] bytes) {
    if (bytes.length != LENGTH) {
      throw Reason.INVALID_KEY.exception("A backup key has 32 bytes, not " + bytes.length);
    }
    key = new SecretKeySpec(bytes, HMAC);
  }

  byte[] derive(String purpose, byte[] context) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(key);
      mac.update(purpose.getBytes(StandardCharsets.US_ASCII));
      return mac.doFinal(context);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every Java platform has " + HMAC, e);
    }
  }
}
