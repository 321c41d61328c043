package io.sluice.hub.config;

import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The checkout page.
 *
 * @param listen null if this machine does not serve it
 * @param url where customers reach it, with no slash at the end; null for where it listens
 * @param trustedProxies those that add to X-Forwarded-For
 */
public record CheckoutConfig(
    @Nullable Endpoint listen, @Nullable String url, List<Subnet> trustedProxies) {
  public static final CheckoutConfig OFF = new CheckoutConfig(null, null, List.of());

  public static CheckoutConfig at(Endpoint listen) {
    return new CheckoutConfig(listen, null, List.of());
  }

  /** In a cluster the lead makes the links, so a machine may have the URL and no listener. */
  static CheckoutConfig read(ConfigSection checkout, boolean inCluster) {
    Optional<Endpoint> listen = checkout.optional("listen", Endpoint::parse);
    Optional<String> url = checkout.optional("url", CheckoutConfig::parseUrl);
    checkout.check(
        url.isPresent() || listen.filter(Endpoint::isEveryInterface).isEmpty(),
        "url",
        "name the URL that customers reach, as checkout.listen is every interface");
    checkout.check(
        url.isEmpty() || listen.isPresent() || inCluster, "url", "needs checkout.listen");
    return new CheckoutConfig(
        listen.orElse(null), url.orElse(null), checkout.list("trusted-proxies", Subnet::parse));
  }

  private static String parseUrl(String text) {
    if (!text.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~%-]*)?")
        || URI.create(text).getHost() == null) {
      throw new IllegalArgumentException(
          "expected a URL with no query, such as \"https://shop.example/pay\"");
    }
    return text.replaceFirst("/+$", "");
  }
}
