package io.sluice.hub.client;

import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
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
