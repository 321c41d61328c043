package io.sluice.hub.webhook;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sluice.persistence.history.WebhookTable;
import io.sluice.persistence.history.WebhookTable.Delivery;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.net.ssl.SSLException;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Posts to one webhook's URL, signed as the Standard Webhooks specification says. */
final class WebhookEndpoint implements AutoCloseable {
  static final int MOST_AT_ONCE = 16;

  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final MediaType JSON = MediaType.get("application/json");

  private final WebhookTable.Target target;
  private volatile @Nullable OkHttpClient http;

  /**
   * Why a try has failed.
   *
   * @param why never the endpoint's own words, or its URL
   * @param retryAfter the pause that the endpoint has asked for
   * @param gone whether the endpoint wants no more events
   */
  record Fault(String why, Duration retryAfter, boolean gone) {}

  WebhookEndpoint(WebhookTable.Target target) {
    this.target = target;
  }

  String host() {
    return HttpUrl.get(target.url()).host();
  }

  /** It blocks. Empty if the endpoint has taken the event. */
  Optional<Fault> post(Delivery delivery) {
    // The receiver compares it with its own clock, so a devnet's moved time will not do.
    String timestamp = Long.toString(Instant.now().getEpochSecond());
    byte[] body = delivery.body().toBytes();
    Request request =
        new Request.Builder()
            .url(target.url())
            .header("User-Agent", "Sluice")
            .header("webhook-id", delivery.messageId())
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", signature(delivery.messageId(), timestamp, body))
            .post(RequestBody.create(body, JSON))
            .build();
    try (Response response = client().newCall(request).execute()) {
      return response.isSuccessful() ? Optional.empty() : Optional.of(faultIn(response));
    } catch (IOException e) {
      return Optional.of(new Fault(describe(e), Duration.ZERO, /* gone= */ false));
    }
  }

  @Override
  public void close() {
    OkHttpClient used = http;
    if (used != null) {
      used.dispatcher().cancelAll();
      used.connectionPool().evictAll();
    }
  }

  /** Made at its first use, since the certificates take long to load. */
  private synchronized OkHttpClient client() {
    OkHttpClient made = http;
    if (made == null) {
      boolean tls = HttpUrl.get(target.url()).isHttps();
      made =
          new OkHttpClient.Builder()
              .connectionSpecs(List.of(tls ? ConnectionSpec.MODERN_TLS : ConnectionSpec.CLEARTEXT))
              .connectionPool(new ConnectionPool(MOST_AT_ONCE, 1, TimeUnit.MINUTES))
              .followRedirects(false)
              .connectTimeout(TIMEOUT.dividedBy(3))
              .readTimeout(TIMEOUT)
              .callTimeout(TIMEOUT)
              .build();
      http = made;
    }
    return made;
  }

  private String signature(String messageId, String timestamp, byte[] body) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(target.secret().toBytes(), mac.getAlgorithm()));
      mac.update((messageId + "." + timestamp + ".").getBytes(US_ASCII));
      return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has HMAC", e);
    }
  }

  private static Fault faultIn(Response response) {
    String seconds = String.valueOf(response.header("Retry-After"));
    return new Fault(
        "it answered HTTP "
            + response.code()
            + (response.isRedirect() ? ", and no redirect is followed" : ""),
        Duration.ofSeconds(seconds.matches("[0-9]{1,9}") ? Long.parseLong(seconds) : 0),
        response.code() == HttpURLConnection.HTTP_GONE);
  }

  private static String describe(IOException failure) {
    if (failure instanceof InterruptedIOException) {
      return "it did not answer in time";
    } else if (failure instanceof UnknownHostException) {
      return "its host name is unknown";
    } else if (failure instanceof ConnectException) {
      return "it takes no connection";
    }
    return failure instanceof SSLException
        ? "TLS failed: it may not speak https, or its certificate may be bad"
        : "the connection ended with no HTTP answer";
  }
}
