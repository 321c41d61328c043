package io.sluice.hub.client;

import io.sluice.protocol.value.Hashes;
import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Objects;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;

/** The HTTP clients that all calls to nodes share. Each is made at its first use. */
public final class NodeHttp {
  private static final Duration CONNECT_LIMIT = Duration.ofSeconds(30);

  private NodeHttp() {}

  /** Setting up TLS would double the time that a command takes, and an http URL needs none. */
  private static final class Plain {
    static final HttpClient CLIENT =
        builder()
            .sslContext(new SSLContext(null, null, "none") {})
            .sslParameters(new SSLParameters())
            .build();
  }

  private static final class Secure {
    static final HttpClient CLIENT = builder().build();
  }

  /**
   * For a short command, at its start. It loads on another core what the first call needs: the HTTP
   * client, and the hash of an address's checksum, whose signed jar takes long to verify.
   */
  public static void warmUp() {
    Thread loader =
        new Thread(
            () -> {
              Objects.requireNonNull(Plain.CLIENT);
              Hashes.keccak("");
            },
            "warm-up");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * For a command, just before it exits. The JVM would wait 300 ms for the thread of each HTTP
   * client, and Java 17 has no other way to end one.
   */
  public static void stopAll() {
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("HttpClient-.*-SelectorManager"))
        .forEach(Thread::interrupt);
  }

  static HttpClient clientFor(URI url) {
    return "http".equalsIgnoreCase(url.getScheme()) ? Plain.CLIENT : Secure.CLIENT;
  }

  private static HttpClient.Builder builder() {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .proxy(HttpClient.Builder.NO_PROXY)
        .connectTimeout(CONNECT_LIMIT);
  }
}
