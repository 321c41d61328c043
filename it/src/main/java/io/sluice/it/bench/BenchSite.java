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
  static final String FREE = "/free";
  static final String PAGE = "x".repeat(1024);

  private static final Pattern READY = Pattern.compile("connect to (http://[0-9.:]+)");

  private final Map<String, Long> served = new ConcurrentHashMap<>();
  private final HttpServer service;
  private final Process paywall;
  private final String url;

  BenchSite(Path directory, Path sellerHome, String price) throws IOException {
    // Or each answer's body would wait some 40 ms behind its headers.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    service = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1_024);
    service.createContext("/", this::serve);
    service.start();
    Path routes =
        Files.writeString(
            directory.resolve("routes.conf"),
            "routes = [{ path = \"" + FREE + "\", price = free }]");
    Path log = directory.resolve("paywall.log");
    paywall =
        new ProcessBuilder(
                HubProcess.launcher(),
                "paywall",
                "--home",
                sellerHome.toString(),
                "--listen",
                "127.0.0.1:0",
                "--upstream",
                "http://127.0.0.1:" + service.getAddress().getPort(),
                "--price",
                price,
                "--routes",
                routes.toString())
            .redirectError(log.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(paywall::destroyForcibly));
    Load.require(() -> !paywall.isAlive() || urlIn(log).isPresent(), "the paywall did not start");
    url =
        urlIn(log)
            .orElseThrow(() -> new IllegalStateException("the paywall did not start: see " + log));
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
