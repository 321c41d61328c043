package io.sluice.hub.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.time.Scheduler;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.web.PageBundle;
import io.sluice.wire.web.WebFile;
import io.sluice.wire.web.WebSite;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a hub serves beside the wire: the wallet page, and {@code hub.json}, which it reads. */
public final class WalletSite implements WebSite {
  private static final String DESCRIPTION = "/hub.json";

  /** Anyone can ask without end, so the node is asked at most this often. */
  private static final Duration FRESH = Duration.ofSeconds(1);

  private final Supplier<CompletableFuture<Optional<String>>> joinLink;
  private final Supplier<Optional<WebEndpoint>> url;
  private final Map<Long, URI> devnetProviders;
  private final Scheduler scheduler;

  /** Only files that exist, so a stranger cannot fill it. */
  private final Map<String, WebFile> files = new ConcurrentHashMap<>();

  private @Nullable CompletableFuture<Optional<WebFile>> description;

  /**
   * @param devnetProviders by chain id; none unless on a devnet, since a provider's URL is a secret
   */
  public WalletSite(
      Supplier<CompletableFuture<Optional<String>>> joinLink,
      Supplier<Optional<WebEndpoint>> url,
      Map<Long, URI> devnetProviders,
      Scheduler scheduler) {
    this.joinLink = joinLink;
    this.url = url;
    this.devnetProviders = devnetProviders;
    this.scheduler = scheduler;
  }

  @Override
  public CompletableFuture<Optional<WebFile>> get(String path) {
    if (path.equals(DESCRIPTION)) {
      return description();
    }
    String name = path.equals("/") ? PageBundle.INDEX : path.replaceFirst("^/", "");
    WebFile known = files.get(name);
    return known != null
        ? completedFuture(Optional.of(known))
        : CompletableFuture.supplyAsync(() -> load(name), scheduler);
  }

  private Optional<WebFile> load(String name) {
    return new PageBundle("wallet", connectTo())
        .find(name)
        .map(file -> files.computeIfAbsent(name, same -> file));
  }

  /** The user picks the provider and the watchtower, so any host with TLS may be one. */
  private String connectTo() {
    // Not every browser counts a WebSocket to the page's own host as 'self'.
    String hub = url.get().filter(at -> !at.tls()).map(at -> " ws://" + at.authority()).orElse("");
    String devnet = devnetProviders.isEmpty() ? "" : " http://127.0.0.1:* ws://127.0.0.1:*";
    return "'self' https: wss:" + hub + devnet;
  }

  private synchronized CompletableFuture<Optional<WebFile>> description() {
    if (description == null) {
      description =
          completedFuture(joinLink)
              .thenComposeAsync(Supplier::get, scheduler)
              .thenApply(link -> link.map(this::describe))
              .whenComplete((file, error) -> scheduler.after(FRESH, this::forgetDescription));
    }
    return description;
  }

  private synchronized void forgetDescription() {
    description = null;
  }

  private WebFile describe(String link) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("joinLink", link);
    ObjectNode providers = json.putObject("rpcUrls");
    devnetProviders.forEach((chain, at) -> providers.put(chain.toString(), at.toString()));
    // A wallet that is served as static files has another origin.
    return new WebFile(
        "application/json",
        Map.of("Access-Control-Allow-Origin", "*", "Cache-Control", "no-cache"),
        json.toString().getBytes(StandardCharsets.UTF_8));
  }
}
