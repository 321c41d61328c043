package io.sluice.hub.config;

import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The listener for peers in browsers.
 *
 * @param listen null if this machine has none
 * @param url where peers reach it; null for where it listens
 * @param trustedProxies those that add to X-Forwarded-For
 */
public record WebConfig(
    @Nullable Endpoint listen, @Nullable WebEndpoint url, List<Subnet> trustedProxies) {
  public static final WebConfig OFF = new WebConfig(null, null, List.of());

  public static WebConfig at(Endpoint listen) {
    return new WebConfig(listen, null, List.of());
  }

  /** In a cluster the lead makes the join link, so a machine may have the URL and no listener. */
  static WebConfig read(ConfigSection wire, boolean hub, boolean inCluster) {
    Optional<Endpoint> listen = wire.optional("listen-web", Endpoint::parse);
    Optional<WebEndpoint> url = wire.optional("web-url", WebConfig::parseRoot);
    wire.check(
        !hub || url.isPresent() || listen.filter(Endpoint::isEveryInterface).isEmpty(),
        "web-url",
        "name the URL that peers reach, as wire.listen-web is every interface");
    wire.check(
        url.isEmpty() || listen.isPresent() || inCluster, "web-url", "needs wire.listen-web");
    return new WebConfig(
        listen.orElse(null), url.orElse(null), wire.list("web-trusted-proxies", Subnet::parse));
  }

  /** Where peers reach this machine, given where it really listens. */
  public @Nullable WebEndpoint urlAt(@Nullable Endpoint bound) {
    return url != null || bound == null || bound.isEveryInterface()
        ? url
        : new WebEndpoint(false, bound.host(), bound.port(), "/");
  }

  /** An operator may well give the page's address, or the wire's own. */
  private static WebEndpoint parseRoot(String text) {
    WebEndpoint given = WebEndpoint.parse(text.replaceFirst("(?i)^http", "ws"));
    String root = given.path().replaceFirst("(/" + WebEndpoint.WIRE + "|/*)$", "") + "/";
    return new WebEndpoint(given.tls(), given.host(), given.port(), root);
  }
}
