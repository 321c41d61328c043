package io.sluice.hub.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test plays the server, byte by byte. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RpcClientTest {
  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/rpc");
  private final RpcClient client = new RpcClient(url, "token");

  RpcClientTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  @Test
  void theTimeLimitCoversTheBodyAndEndsTheConnection() throws IOException {
    CompletableFuture<JsonNode> call =
        client.withTimeLimit(Duration.ofSeconds(1)).callAsync("ping", RpcClient.params());
    try (Socket socket = server.accept()) {
      answer(socket, "HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\n{");

      assertThatThrownBy(call::join).hasRootCauseInstanceOf(TimeoutException.class);
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void aCallThatLosesItsConnectionMayHaveArrivedAndIsNotRepeated() throws IOException {
    CompletableFuture<JsonNode> lost = call();
    try (Socket socket = server.accept()) {
      readRequest(socket);
    }
    assertThatThrownBy(lost::join).cause().cause().isNotInstanceOf(ConnectException.class);

    CompletableFuture<JsonNode> next = client.callAsync("next", RpcClient.params());
    try (Socket socket = server.accept()) {
      assertThat(answer(socket, ok("2"))).contains("\"next\"");
      assertThat(next.join().asInt()).isEqualTo(2);
    }
  }

  @Test
  void aServerThatIsGoneIsToldApart() throws IOException {
    server.close();

    assertThatThrownBy(() -> client.call("ping")).hasCauseInstanceOf(ConnectException.class);
  }

  @Test
  void aLargeRequestAndALargeAnswerArriveWhole() throws IOException {
    String text = "é".repeat(3 << 20);
    CompletableFuture<JsonNode> call = client.callAsync("echo", RpcClient.params().put("a", text));
    try (Socket socket = server.accept()) {
      assertThat(answer(socket, ok('"' + text + '"')).contains(text)).isTrue();
      assertThat(call.join().asText().equals(text)).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SSH-2.0\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Length: -1\r\n\r\n",
        "HTTP/1.1 502 Bad Gateway\r\nContent-Length: 2\r\n\r\nno"
      })
  void whatIsNoJsonRpcCountsAsNoAnswer(String response) throws IOException {
    CompletableFuture<JsonNode> call = call();
    try (Socket socket = server.accept()) {
      answer(socket, response);

      assertThatThrownBy(call::join).hasCauseInstanceOf(UncheckedIOException.class);
    }
  }

  @Test
  void aTokenCannotAddAHeader() throws IOException {
    CompletableFuture<JsonNode> call =
        new RpcClient(url, "a\r\nX: b").callAsync("ping", RpcClient.params());
    try (Socket socket = server.accept()) {
      assertThat(answer(socket, ok("1"))).contains("Bearer a").doesNotContain("\nX: b");
      assertThat(call.join().asInt()).isEqualTo(1);
    }
  }

  private CompletableFuture<JsonNode> call() {
    return client.callAsync("ping", RpcClient.params());
  }

  private static String ok(String result) {
    String body = "{\"result\":" + result + "}";
    return "HTTP/1.1 200 OK\r\nContent-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body;
  }

  /** Gives the request. */
  private static String answer(Socket socket, String response) throws IOException {
    String request = readRequest(socket);
    socket.getOutputStream().write(response.getBytes(UTF_8));
    return request;
  }

  private static String readRequest(Socket socket) throws IOException {
    InputStream in = socket.getInputStream();
    StringBuilder head = new StringBuilder();
    while (head.indexOf("\r\n\r\n") < 0) {
      int next = in.read();
      assertThat(next).isNotNegative();
      head.append((char) next);
    }
    int length =
        Integer.parseInt(head.toString().replaceAll("(?s).*Content-Length: (\\d+).*", "$1"));
    return head + new String(in.readNBytes(length), UTF_8);
  }
}
