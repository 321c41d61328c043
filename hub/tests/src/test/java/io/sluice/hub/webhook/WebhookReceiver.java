package io.sluice.hub.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.standardwebhooks.Webhook;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.sluice.hub.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToIntFunction;

/** A webhook's endpoint, which keeps every request and answers as the test says. */
public final class WebhookReceiver implements AutoCloseable {
  public final Queue<Post> posts = new ConcurrentLinkedQueue<>();
  public final Map<String, String> answerHeaders = new ConcurrentHashMap<>();
  public volatile ToIntFunction<JsonNode> status = event -> 204;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  /** One request, and the status that it got. */
  public record Post(String path, HttpHeaders headers, String body, int status) {
    public String id() {
      return headers.firstValue("webhook-id").orElseThrow();
    }

    /** The event, if the official library takes its signature. */
    public JsonNode verified(String secret) {
      try {
        new Webhook(secret).verify(body, headers.map());
      } catch (Exception e) {
        throw new AssertionError(e);
      }
      return Json.reread(body);
    }
  }

  public WebhookReceiver() {
    try {
      server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::answer);
    server.setExecutor(threads);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/hook";
  }

  public List<Post> taken() {
    return posts.stream().filter(post -> post.status() / 100 == 2).toList();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      int code = status.applyAsInt(Json.reread(body));
      HttpHeaders headers = HttpHeaders.of(exchange.getRequestHeaders(), (name, value) -> true);
      posts.add(new Post(exchange.getRequestURI().getPath(), headers, body, code));
      answerHeaders.forEach(exchange.getResponseHeaders()::set);
      exchange.sendResponseHeaders(code, -1);
    }
  }
}
