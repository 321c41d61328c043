package io.sluice.hub.forward;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UpstreamTest {
  private static final String CHUNKED = "Transfer-Encoding: chunked\r\n\r\n";

  /** An answer that is not charged waits so, half read, until its payment is given back. */
  @Test
  void anAnswerThatFailsAtItsHeadTakesNothingFromOneThatWaitsToBeRead() throws Exception {
    Server proxy = new Server();
    CompletableFuture<Thread> inHead = new CompletableFuture<>();
    CompletableFuture<Void> goOn = new CompletableFuture<>();
    try (ServerSocket service = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      URI url = URI.create("http://127.0.0.1:" + service.getLocalPort());
      Upstream upstream = new Upstream(url, Duration.ofMinutes(1), proxy, Scheduler.system());
      proxy.start();
      CompletableFuture<Void> dropped =
          send(upstream, "first")
              .thenAccept(
                  answer -> {
                    answer.drop();
                    inHead.complete(Thread.currentThread());
                    goOn.join();
                  });
      try (Socket first = answerNext(service, "HTTP/1.1 200 OK\r\n" + CHUNKED)) {
        Thread parser = inHead.get();
        CompletableFuture<UpstreamAnswer> challenge = send(upstream, "second");
        try (Socket second =
            answerNext(
                service, "HTTP/1.1 401 No\r\n" + CHUNKED + "2\r\nwh\r\n2\r\no?\r\n0\r\n\r\n")) {
          UpstreamAnswer waiting = challenge.get();
          second.shutdownOutput();
          goOn.complete(null);
          dropped.get();
          assertThat(first.getInputStream().read()).isEqualTo(-1);
          while (isParsing(parser)) {
            Thread.yield();
          }

          assertThat(Content.Source.asString(waiting.body())).isEqualTo("who?");
        }
      }
    } finally {
      goOn.complete(null);
      proxy.stop();
    }
  }

  private static CompletableFuture<UpstreamAnswer> send(Upstream upstream, String pool) {
    OnwardRequest request = new OnwardRequest(upstream, "GET", "/", (status, headers) -> {});
    request.tag(pool);
    return request.start();
  }

  private static Socket answerNext(ServerSocket service, String answer) throws IOException {
    Socket socket = service.accept();
    BufferedReader head =
        new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
    assertThat(head.lines().takeWhile(line -> !line.isEmpty())).contains("GET / HTTP/1.1");
    socket.getOutputStream().write(answer.getBytes(ISO_8859_1));
    return socket;
  }

  /** Jetty has no callback after the last step of its parser. */
  private static boolean isParsing(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .anyMatch(frame -> frame.getClassName().contains("HttpReceiver"));
  }
}
