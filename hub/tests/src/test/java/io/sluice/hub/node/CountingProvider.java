package io.sluice.hub.node;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import io.sluice.hub.chain.ProviderServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Map;
import java.util.TreeMap;

/** Passes requests on to a chain, and counts them by method as a provider's bill does. */
final class CountingProvider implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final URI chain;
  private final ProviderServer server;
  private final Map<String, Long> counts = new TreeMap<>();

  CountingProvider(URI chain) {
    this.chain = chain;
    server = new ProviderServer(this::serve);
  }

  URI url() {
    return server.url();
  }

  /** The requests since the last call. */
  synchronized Map<String, Long> take() {
    Map<String, Long> taken = new TreeMap<>(counts);
    counts.clear();
    return taken;
  }

  @Override
  public void close() {
    server.close();
  }

  private synchronized void count(String method) {
    counts.merge(method, 1L, Long::sum);
  }

  private void serve(HttpExchange exchange) throws IOException {
    byte[] request = exchange.getRequestBody().readAllBytes();
    count(JSON.readTree(request).path("method").asText());
    HttpURLConnection http = (HttpURLConnection) chain.toURL().openConnection();
    http.setRequestProperty("Content-Type", "application/json");
    http.setDoOutput(true);
    http.getOutputStream().write(request);
    try (exchange;
        InputStream answer = http.getInputStream()) {
      byte[] body = answer.readAllBytes();
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
