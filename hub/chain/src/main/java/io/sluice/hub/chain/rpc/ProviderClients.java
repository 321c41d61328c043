package io.sluice.hub.chain.rpc;

import java.util.List;
import okhttp3.ConnectionSpec;
import okhttp3.OkHttpClient;

/**
 * What all providers' HTTP clients start from. The JDK's own client will not do: it tries only the
 * first address of a host, and ignores a SOCKS proxy that the JVM is told to use.
 */
final class ProviderClients {
  private ProviderClients() {}

  /** Made at its first use, since the certificates take long to load. */
  private static final class Tls {
    static final OkHttpClient CLIENT = with(ConnectionSpec.MODERN_TLS);
  }

  private static final class Plain {
    static final OkHttpClient CLIENT = with(ConnectionSpec.CLEARTEXT);
  }

  static OkHttpClient.Builder forUrl(ProviderUrl url) {
    return (url.usesTls() ? Tls.CLIENT : Plain.CLIENT).newBuilder();
  }

  /** It follows no redirect, which could take the provider's key elsewhere. */
  private static OkHttpClient with(ConnectionSpec security) {
    return new OkHttpClient.Builder()
        .connectionSpecs(List.of(security))
        .followRedirects(false)
        .build();
  }
}
