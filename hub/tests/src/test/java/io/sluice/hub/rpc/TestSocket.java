package io.sluice.hub.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A WebSocket client that reads only when it is asked to. */
public final class TestSocket implements WebSocket.Listener, AutoCloseable {
  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final CompletableFuture<String> closed = new CompletableFuture<>();
  private final StringBuilder partial = new StringBuilder();
  private final WebSocket socket;

  public TestSocket(URI rpcUrl, String token, String... headers) {
    WebSocket.Builder builder =
        HttpClient.newHttpClient().newWebSocketBuilder().header("Authorization", "Bearer " + token);
    for (int i = 0; i < headers.length; i += 2) {
      builder.header(headers[i], headers[i + 1]);
    }
    socket = builder.buildAsync(URI.create("ws://" + rpcUrl.getAuthority() + "/ws"), this).join();
  }

  public void send(String text) {
    socket.sendText(text, true).join();
  }

  public JsonNode next() {
    socket.request(1);
    try {
      String message = messages.poll(2, TimeUnit.MINUTES);
      assertThat(message).as("a message").isNotNull();
      return Json.reread(message);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  public JsonNode call(String method, String params) {
    send(
        "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"%s\",\"params\":%s}"
            .formatted(method, params.replace('\'', '"')));
    return next();
  }

  /** The status and the reason that the server closes with. */
  String awaitClose() {
    socket.request(Long.MAX_VALUE / 2);
    return closed.orTimeout(2, TimeUnit.MINUTES).join();
  }

  @Override
  public void onOpen(WebSocket opened) {}

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
    partial.append(part);
    if (last) {
      messages.add(partial.toString());
      partial.setLength(0);
    } else {
      from.request(1);
    }
    return null;
  }

  @Override
  public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
    closed.complete(status + " " + reason);
    return null;
  }

  @Override
  public void onError(WebSocket from, Throwable error) {
    closed.complete(error.toString());
  }

  @Override
  public void close() {
    socket.abort();
  }
}
