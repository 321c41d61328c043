package io.sluice.protocol.tab;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** What a buyer spends a tab with. It never travels with a payment, so no hub learns it. */
public record TabKey(Bytes32 tabId, Bytes32 value) {
  /** Finding an HMAC among the providers costs as much as computing one. */
  private static final ThreadLocal<Mac> HMAC = ThreadLocal.withInitial(TabKey::newHmac);

  public Bytes32 macOfRequest(long counter, Amount limit, String method, String target) {
    return mac("request\n" + tabId + "\n" + counter + "\n" + limit + "\n" + method + "\n" + target);
  }

  public Bytes32 macOfMessage(String action) {
    return mac(action + "\n" + tabId);
  }

  /** Takes the same time wherever they differ. */
  public static boolean isSame(Bytes32 one, Bytes32 other) {
    return MessageDigest.isEqual(one.toBytes(), other.toBytes());
  }

  @Override
  public String toString() {
    return "the key of tab " + tabId;
  }

  private static Mac newHmac() {
    try {
      return Mac.getInstance("HmacSHA256");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC", e);
    }
  }

  private Bytes32 mac(String text) {
    try {
      Mac mac = HMAC.get();
      mac.init(new SecretKeySpec(value.toBytes(), mac.getAlgorithm()));
      return Bytes32.of(mac.doFinal(text.getBytes(StandardCharsets.UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC", e);
    }
  }
}
