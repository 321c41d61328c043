package io.sluice.it.bench;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** A service with one page, behind the shipped paywall in a process of its own. */
final class BenchSite implements AutoCloseable {
  static final String PAID = "/paid";
  static final String METERED = "/metered";
  static final String FREE = "/free";
  static final String PAGE = "x".repeat(1024);

  private static final Pattern READY = Pattern.compile("connect to (http://[0-9.:]+)");

  private final Map<String, Long> served = new ConcurrentHashMap<>();
  private final HttpServer service;
  private final Path directory;
  private final Path sellerHome;
  private final String price;
  private Process paywall;
  private final String url;

  BenchSite(Path directory, Path sellerHome, String price) throws IOException {
    // Or each answer's body would wait some 40 ms behind its headers.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    service = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1_024);
    service.createContext("/", this::serve);
    service.start();
    this.directory = directory;
    this.sellerHome = sellerHome;
    this.price = price;
    paywall = startPaywall("127.0.0.1:0");
    url = urlIn(directory.resolve("paywall.log")).orElseThrow();
  }

  void killAndRestartPaywall() throws IOException {
    paywall.destroyForcibly().onExit().join();
    paywall = startPaywall(URI.create(url).getAuthority());
  }

  private Process startPaywall(String listen) throws IOException {
    Path routes =
        Files.writeString(
            directory.resolve("routes.conf"),
            "routes = [{ path = \"%s\", price = free }, { path = \"%s\", price = \"%s\", metered = true }]"
                .formatted(FREE, METERED, price));
    Path log = directory.resolve("paywall.log");
    Process started =
        new ProcessBuilder(
                HubProcess.launcher(),
                "paywall",
                "--home",
                sellerHome.toString(),
                "--listen",
                listen,
                "--upstream",
                "http://127.0.0.1:" + service.getAddress().getPort(),
                "--price",
                price,
                "--routes",
                routes.toString())
            .redirectError(log.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(started::destroyForcibly));
    Load.require(() -> !started.isAlive() || urlIn(log).isPresent(), "the paywall did not start");
    if (urlIn(log).isEmpty()) {
      throw new IllegalStateException("the paywall did not start: see " + log);
    }
    return started;
  }

  URI url(String path) {
    return URI.create(url + path);
  }

  long served(String path) {
    return served.getOrDefault(path, 0L);
  }

  ProcessHandle paywall() {
    return paywall.toHandle();
  }

  @Override
  public void close() {
    paywall.destroyForcibly().onExit().join();
    service.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    served.merge(exchange.getRequestURI().getPath(), 1L, Long::sum);
    try (exchange) {
      exchange.sendResponseHeaders(200, PAGE.length());
      exchange.getResponseBody().write(PAGE.getBytes(StandardCharsets.US_ASCII));
    }
  }

  private static Optional<String> urlIn(Path log) {
    try {
      return READY
          .matcher(Files.readString(log))
          .results()
          .map(found -> found.group(1))
          .findFirst();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
