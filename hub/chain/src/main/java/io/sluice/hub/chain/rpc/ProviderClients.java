package io.sluice.hub.chain.rpc;

import java.net.http.HttpClient;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;

/** The HTTP clients that all providers share. Each is made at its first use. */
final class ProviderClients {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);

  private ProviderClients() {}

  private static final class Tls {
    static final HttpClient CLIENT = builder().build();
  }

  /**
   * It has an empty TLS context, since the default one takes long to load its certificates. With no
   * handshake to compute, it also needs no thread pool.
   */
  private static final class Plain {
    static final HttpClient CLIENT =
        builder()
            .sslContext(new SSLContext(null, null, "none") {})
            .sslParameters(new SSLParameters())
            .executor(Runnable::run)
            .build();
  }

  static HttpClient forUrl(ProviderUrl url) {
    return url.usesTls() ? Tls.CLIENT : Plain.CLIENT;
  }

  /** It follows no redirect, which could take the provider's key elsewhere. */
  private static HttpClient.Builder builder() {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .followRedirects(HttpClient.Redirect.NEVER)
        .connectTimeout(CONNECT_TIMEOUT);
  }
}
