package io.sluice.hub.paywall;

import static io.sluice.hub.paywall.RecordingPaywall.PAID;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.paywall.RecordingPaywall.Wire;
import io.sluice.protocol.value.Amount;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a request costs, by what its service says. Every route's price is 100. */
class PriceByUseTest {
  private static final String OK = "HTTP/1.1 200 OK\r\nConnection: close\r\n";
  private static final String EMPTY = "Content-Length: 0\r\n\r\n";
  private static final String CHUNKED = "Transfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n";
  private static final String EVENTS = OK + "Content-Type: text/event-stream\r\n\r\n";
  private static final String UPGRADE = "Upgrade: websocket\r\nConnection: Upgrade";
  private static final String LAST_CHUNK = "\r\n0\r\n\r\n";

  private final RecordingPaywall paywall =
      new RecordingPaywall(
          Set.of(),
          route("/", true, Set.of()),
          route("/fixed", false, Set.of()),
          route("/lookup", false, Set.of(200, 404)));

  private Wire buyer;
  private Wire service;

  PriceByUseTest() throws IOException {}

  @AfterEach
  void close() {
    paywall.close();
  }

  @Test
  void aHeaderNamesTheCostUpToThePrice() throws Exception {
    assertThat(costOf("/", OK + "Sluice-Charge: 7\r\n" + EMPTY)).isEqualTo("7");
    assertThat(buyer.head()).contains("Sluice-Charge: 7\r\n", "PAYMENT-RESPONSE: 7\r\n");
    assertThat(costOf("/", OK + "sluice-charge: 0\r\n" + EMPTY)).isEqualTo("0");
    for (String wrong :
        List.of("101", "9".repeat(50), "-1", "1.5", "1e1", "", "7, 8", "7\r\nSluice-Charge: 8")) {
      assertThat(costOf("/", OK + "Sluice-Charge: " + wrong + "\r\n" + EMPTY))
          .as(wrong)
          .isEqualTo("100");
      assertThat(buyer.head()).containsOnlyOnce("Sluice-Charge").contains("Sluice-Charge: 100\r\n");
    }
    assertThat(costOf("/", OK + EMPTY)).isEqualTo("100");
    assertThat(costOf("/fixed", OK + "Sluice-Charge: 7\r\n" + EMPTY)).isEqualTo("100");
    assertThat(buyer.head()).doesNotContain("Sluice-Charge");
  }

  @Test
  void aTrailerNamesTheCost() throws Exception {
    String trailer = CHUNKED + "0\r\nSluice-Charge: 9\r\n\r\n";
    assertThat(costOf("/", OK + trailer)).isEqualTo("9");
    assertThat(buyer.readTo(LAST_CHUNK))
        .contains("PAYMENT-RESPONSE: later")
        .doesNotContain("Sluice-Charge");
    assertThat(
            costOf(
                "/",
                OK + "Sluice-Charge: 1\r\nTrailer: Sluice-Charge\r\n" + trailer,
                "TE: trailers"))
        .isEqualTo("9");
    assertThat(buyer.readTo("Sluice-Charge: 9\r\n\r\n")).contains("hi");
    assertThat(costOf("/", OK + CHUNKED + "0\r\n\r\n")).isEqualTo("100");
    open("/", OK + CHUNKED);
    service.socket().close();
    assertThat(paywall.nextEnd()).isEqualTo("given back");
  }

  @Test
  void aBuyerThatLeavesBeforeTheTrailerPaysThePrice() throws Exception {
    open("/", OK + "Sluice-Charge: 1\r\nTrailer: Sluice-Charge\r\n" + CHUNKED);
    buyer.readTo("hi");
    leaveWhileTheServiceWrites("2\r\nhi\r\n");
    assertThat(paywall.nextEnd()).isEqualTo("100");
  }

  @Test
  void theSellerChoosesTheStatuses() throws Exception {
    assertThat(costOf("/lookup", OK.replace("200", "404") + EMPTY)).isEqualTo("100");
    assertThat(costOf("/lookup", OK.replace("200", "202") + EMPTY)).isEqualTo("given back");
    assertThat(costOf("/", OK.replace("200", "404") + "Sluice-Charge: 7\r\n" + EMPTY))
        .isEqualTo("given back");
    assertThat(buyer.head()).contains("PAYMENT-RESPONSE: nothing").doesNotContain("Sluice-Charge");
  }

  @Test
  void aBuyerCannotForgeWhatTheServiceIsTold() throws Exception {
    paywall
        .ask(
            "POST /",
            PAID,
            "Sluice-Payment: forged",
            "sluice_tab: forged",
            "Sluice-Charge: forged",
            "Connection: Sluice-Payment",
            "Accept-Encoding: br",
            "Transfer-Encoding: chunked")
        .write("1\r\nx\r\n0\r\nSluice-Tab: forged\r\nX-Last: 1\r\n\r\n");
    assertThat(paywall.accept().readTo("X-Last: 1\r\n\r\n"))
        .contains("Sluice-Payment: real", "Accept-Encoding: identity")
        .doesNotContain("forged", "e30=");
  }

  @Test
  void anEventStreamIsChargedAsItGoesAndEndsWhenThePayingDoes() throws Exception {
    paywall.funds = 25;
    stream(
        event(10, "a") + event(5, "b") + ": Sluice-Charge: x\n" + event(20, "c") + event(30, "d"));
    assertThat(buyer.readTo(LAST_CHUNK))
        .contains("data: a", "data: b", "data: c", ": Sluice-End: unpaid\n")
        .doesNotContain("data: d", "Charge: 30");
    assertThat(paywall.nextEnd()).isEqualTo("20");
    assertThat(service.rest()).as("the service is told").isEmpty();

    stream(event(10, "a"));
    buyer.readTo("data: a\n\n");
    paywall.stopPaying.run();
    assertThat(buyer.readTo(LAST_CHUNK)).contains(": Sluice-End: unpaid\n");
    assertThat(paywall.nextEnd()).isEqualTo("10");

    stream(event(10, "a"));
    buyer.readTo("data: a\n\n");
    leaveWhileTheServiceWrites(": waiting\n");
    assertThat(paywall.nextEnd()).isEqualTo("10");
  }

  @Test
  void aStreamNeverCostsMoreThanThePrice() throws Exception {
    stream(event(90, "a") + event(101, "b"));
    assertThat(buyer.readTo(LAST_CHUNK))
        .contains("data: a", "price_reached")
        .doesNotContain("data: b");
    assertThat(paywall.nextEnd()).isEqualTo("100");
    assertThat(costOf("/", EVENTS + event(101, "a"))).as("nothing was delivered").isEqualTo("0");
    stream("data: : Sluice-Charge: 0\n\n");
    service.socket().close();
    assertThat(paywall.nextEnd()).as("nothing was reported").isEqualTo("100");
  }

  @Test
  void aWebSocketIsChargedByItsPings() throws Exception {
    paywall.funds = 25;
    String paid = ping(10) + frame(0x81, "Sluice-Charge: 99") + ping(20) + frame(0x81, "b");
    open(
        "/",
        "HTTP/1.1 101 Go\r\n" + UPGRADE + "\r\n\r\n" + paid + ping(30) + frame(0x81, "c"),
        UPGRADE);
    assertThat(buyer.head()).startsWith("HTTP/1.1 101");
    assertThat(buyer.rest()).isEqualTo(paid + frame(0x88, "\u0003\u00f0unpaid"));
    assertThat(paywall.nextEnd()).isEqualTo("20");
    buyer.write("its Close").socket().close();
    assertThat(service.rest()).isEqualTo("its Close");
  }

  @Test
  void onlyTheServiceOrTheBuyerEndsTheWaitForStatus100() throws Exception {
    String expects = "Expect: 100-continue\r\nContent-Length: 4";
    open("/fixed", "", expects);
    paywall.runNextTimer();
    paywall.runNextTimer();
    service.write(OK.replace("200", "413") + EMPTY);
    assertThat(buyer.head()).startsWith("HTTP/1.1 413");
    assertThat(service.rest()).isEmpty();
    paywall.runNextTimer();
    assertThat(paywall.timers).isEmpty();

    open("/fixed", "", expects);
    paywall.runNextTimer();
    buyer.write("body");
    while (!paywall.timers.isEmpty()) {
      paywall.runNextTimer();
    }
    assertThat(service.readTo("body")).isEqualTo("body");
    service.write(OK + EMPTY);
    assertThat(buyer.head()).startsWith("HTTP/1.1 200");
  }

  @Test
  void noOtherUpgradeIsPassedOn() throws Exception {
    assertThat(
            costOf(
                "/",
                "HTTP/1.1 101 Go\r\nUpgrade: h2c\r\nConnection: Upgrade\r\n\r\n",
                "Upgrade: h2c",
                "Connection: Upgrade"))
        .isEqualTo("given back");
    assertThat(buyer.head()).startsWith("HTTP/1.1 502");
  }

  @Test
  void reportsAreFoundHoweverAStreamIsCut() {
    assertFound(
        EventStreamReports::new,
        ":\n: Sluice-Charge: 1\r\ndata: Sluice-Charge: 9\n\nsluice-charge:2\r: Sluice-Ch"
            + "a".repeat(200)
            + "\n:Sluice-Charge: 3\n: Slu");
    assertFound(
        WebSocketReports::new,
        ping(1)
            + "\u0082\u007e\u0001\u0000"
            + ping(9)
            + "x".repeat(256 - ping(9).length())
            + frame(0x89, "")
            + ping(2)
            + "\u0082\u007f\0\0\0\0\0\0\0\u0001x"
            + frame(0x8a, "Sluice-Charge: 9")
            + ping(3));
  }

  private static void assertFound(Supplier<ReportScanner> scanners, String stream) {
    byte[] bytes = stream.getBytes(ISO_8859_1);
    for (int size = 1; size <= bytes.length; size++) {
      ReportScanner scanner = scanners.get();
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      List<String> reports = new ArrayList<>();
      for (int at = 0; at < bytes.length; at += size) {
        ByteBuffer part = ByteBuffer.wrap(bytes, at, Math.min(size, bytes.length - at));
        for (String found = scanner.scan(part, out);
            found != null;
            found = scanner.scan(part, out)) {
          reports.add(found.strip());
          scanner.release(out);
        }
      }
      scanner.release(out);
      assertThat(reports).containsExactly("1", "2", "3");
      assertThat(out.toByteArray()).isEqualTo(bytes);
    }
  }

  private void leaveWhileTheServiceWrites(String part) throws IOException {
    buyer.socket().close();
    try {
      while (true) {
        service.write(part);
      }
    } catch (IOException hungUp) {
      service.socket().close();
    }
  }

  private String costOf(String path, String answer, String... headers) throws Exception {
    open(path, answer, headers);
    return paywall.nextEnd();
  }

  private void open(String path, String answer, String... headers) throws Exception {
    List<String> all = new ArrayList<>(List.of(headers));
    all.add(PAID);
    buyer = paywall.ask("GET " + path, all.toArray(String[]::new));
    service = paywall.accept();
    assertThat(service.head()).doesNotContain("h2c");
    service.write(answer);
  }

  /** The head comes first, and must reach the buyer by itself. */
  private void stream(String events) throws Exception {
    open("/", EVENTS);
    assertThat(buyer.head()).contains("PAYMENT-RESPONSE: later");
    service.write(events);
  }

  private static String event(long total, String data) {
    return ": Sluice-Charge: " + total + "\ndata: " + data + "\n\n";
  }

  private static String ping(long total) {
    return frame(0x89, "Sluice-Charge: " + total);
  }

  private static String frame(int start, String payload) {
    return "" + (char) start + (char) payload.length() + payload;
  }

  private static PriceList.Route route(String path, boolean metered, Set<Integer> statuses) {
    return new PriceList.Route(
        RoutePath.parse(path), Amount.of(100), "", metered, Set.of(), statuses);
  }
}
