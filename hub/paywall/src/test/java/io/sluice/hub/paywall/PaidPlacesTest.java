package io.sluice.hub.paywall;

import static io.sluice.hub.paywall.RecordingPaywall.PAID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.sluice.hub.forward.Upstream;
import io.sluice.hub.paywall.RecordingPaywall.Wire;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One source holds every place for paid requests, in each way that it can draw a request out. */
class PaidPlacesTest {
  private static final String GREEDY = "X-Forwarded-For: 192.0.2.1";
  private static final String OTHER = "X-Forwarded-For: 192.0.2.2";
  private static final String OK = "HTTP/1.1 200 OK\r\nConnection: close\r\n";
  private static final String EVENTS = OK + "Content-Type: text/event-stream\r\n\r\n";
  private static final String WHOLE = OK + "Content-Length: 4\r\n\r\ndone";

  private final RecordingPaywall paywall =
      new RecordingPaywall(
          Set.of(),
          new PriceList.Route(RoutePath.parse("/"), Amount.of(100), "", true, Set.of(), Set.of()));

  private record Exchange(Wire buyer, Wire service) {}

  PaidPlacesTest() throws IOException {}

  @AfterEach
  void close() {
    paywall.close();
  }

  @Test
  void anotherSourceIsServedAllTheSame() throws Exception {
    Exchange oldest = open("GET /", GREEDY);
    for (int i = 1; i < Upstream.MAX_CONNECTIONS - 4; i++) {
      open("GET /", GREEDY);
    }
    Exchange stream = open("GET /", GREEDY);
    stream.service().write(EVENTS + ": Sluice-Charge: 7\ndata: a\n\n");
    stream.buyer().readTo("data: a\n\n");
    Exchange unread = open("GET /", GREEDY);
    CompletableFuture<Void> flood = answerWithoutEnd(unread.service());
    unread.buyer().head();
    Exchange upload = open("POST /", GREEDY + "\r\nContent-Length: 99");
    upload.buyer().write("x");
    upload.service().readTo("x");
    Exchange unanswered = open("GET /", GREEDY);
    paywall.ask("GET /more", PAID, GREEDY);

    List<Exchange> others = new ArrayList<>();
    for (Exchange displaced : List.of(unanswered, upload)) {
      others.add(open("GET /other", OTHER));
      assertThat(paywall.nextEnd()).isEqualTo("given back");
      assertThat(displaced.buyer().readTo("}"))
          .startsWith("HTTP/1.1 503")
          .contains("PAYMENT-RESPONSE: nothing", "Retry-After", "limit of 1024 paid requests");
      assertThat(displaced.service().rest()).isEmpty();
    }
    others.add(open("GET /other", OTHER));
    assertThat(paywall.nextEnd()).as("an answer that has begun").isEqualTo("100");
    flood.get(1, TimeUnit.MINUTES);
    others.add(open("GET /other", OTHER));
    assertThat(paywall.nextEnd()).as("what the stream has reported").isEqualTo("7");
    assertThatIOException()
        .isThrownBy(() -> stream.buyer().readTo("0\r\n\r\n"))
        .withMessageContaining("it ended");

    others.add(oldest);
    for (Exchange served : others) {
      served.service().write(WHOLE);
      assertThat(served.buyer().readTo("done")).startsWith("HTTP/1.1 200");
    }
    assertThat(paywall.accept().head()).startsWith("GET /more ");
  }

  private Exchange open(String request, String headers) throws Exception {
    Wire buyer = paywall.ask(request, PAID, headers);
    Wire service = paywall.accept();
    assertThat(service.head()).startsWith(request + " ");
    return new Exchange(buyer, service);
  }

  /** Complete once the paywall has hung up. */
  private static CompletableFuture<Void> answerWithoutEnd(Wire service) throws IOException {
    OutputStream out = service.write(OK + "\r\n").socket().getOutputStream();
    CompletableFuture<Void> hungUp = new CompletableFuture<>();
    new Thread(
            () -> {
              try {
                while (true) {
                  out.write(new byte[1 << 16]);
                }
              } catch (IOException e) {
                hungUp.complete(null);
              }
            })
        .start();
    return hungUp;
  }
}
