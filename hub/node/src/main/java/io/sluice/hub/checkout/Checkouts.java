package io.sluice.hub.checkout;

import io.sluice.hub.config.CheckoutConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.CheckoutReturnTable;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import io.sluice.wire.tcp.Endpoint;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The link to each invoice's checkout page, and where that page leads back to. A link is the lock
 * hash with a MAC, so a hub that sees the hash cannot make it. Its key follows from the node's own,
 * so it holds on every machine and after a restore.
 */
public final class Checkouts {
  private static final int HASH_BYTES = 32;
  private static final int MAC_BYTES = 16;
  private static final Pattern TOKEN = Pattern.compile("[A-Za-z0-9_-]{64}");
  private static final Duration RETURN_KEPT_AFTER_EXPIRY = Duration.ofDays(90);

  private final Database database;
  private final Scheduler scheduler;
  private final @Nullable SecretKeySpec key;
  private volatile @Nullable String base;

  public Checkouts(CheckoutConfig config, Signer signer, Database database, Scheduler scheduler) {
    this.database = database;
    this.scheduler = scheduler;
    this.base = config.url();
    this.key = config.url() == null && config.listen() == null ? null : keyOf(signer);
  }

  /** The links name this address, unless the configuration has a URL. */
  public void listensAt(Endpoint listening) {
    if (base == null) {
      base = "http://" + listening;
    }
  }

  public boolean isOn() {
    return key != null;
  }

  /** Null while the page is off. */
  public @Nullable String urlOf(LockHash hash) {
    String start = base;
    return start == null ? null : start + "/" + tokenOf(hash);
  }

  /** Empty unless this node has made the last part of a link. */
  public Optional<LockHash> hashIn(String token) {
    return Optional.of(token)
        .filter(TOKEN.asMatchPredicate())
        .map(text -> Arrays.copyOf(Base64.getUrlDecoder().decode(text), HASH_BYTES))
        .map(bytes -> new LockHash(Bytes32.of(bytes)))
        .filter(
            hash ->
                MessageDigest.isEqual(
                    tokenOf(hash).getBytes(StandardCharsets.US_ASCII),
                    token.getBytes(StandardCharsets.US_ASCII)));
  }

  public CompletableFuture<?> setReturnUrl(LockHash hash, Instant expiry, String url) {
    Instant now = scheduler.now();
    return database.write(
        handle ->
            CheckoutReturnTable.put(handle, hash, url, expiry.plus(RETURN_KEPT_AFTER_EXPIRY), now));
  }

  CompletableFuture<Optional<String>> returnUrlOf(LockHash hash) {
    return database.read(handle -> CheckoutReturnTable.find(handle, hash));
  }

  private String tokenOf(LockHash hash) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(Objects.requireNonNull(key));
      byte[] bytes = hash.value().toBytes();
      ByteBuffer token =
          ByteBuffer.allocate(HASH_BYTES + MAC_BYTES)
              .put(bytes)
              .put(mac.doFinal(bytes), 0, MAC_BYTES);
      return Base64.getUrlEncoder().encodeToString(token.array());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC", e);
    }
  }

  /** Signatures are deterministic, and this one never leaves the process. */
  private static SecretKeySpec keyOf(Signer signer) {
    Bytes32 purpose =
        Hashes.sha256("Sluice checkout key, version 1".getBytes(StandardCharsets.UTF_8));
    return new SecretKeySpec(Hashes.sha256(signer.sign(purpose).toBytes()).toBytes(), "HmacSHA256");
  }
}
