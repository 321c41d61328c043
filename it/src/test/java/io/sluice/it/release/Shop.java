package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** A service behind {@code sluice paywall}, with one page. */
final class Shop implements AutoCloseable {
  static final String PAGE = "The report";

  /** In base units of the token. */
  static final long PRICE = 5_000;

  private static final String TYPED_PRICE = "0.000000000000005 TST";

  private final HttpServer service;
  private final Process paywall;
  private final Path log;
  private final int port;
  private volatile boolean failing;

  /** A kept proof is good only while both ports stay the same. */
  Shop(Build build, Path seller, int port, int servicePort) throws IOException {
    this.port = port;
    service =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByName("127.0.0.1"), servicePort), 0);
    service.createContext(
        "/",
        exchange -> {
          byte[] body = PAGE.getBytes(StandardCharsets.UTF_8);
          exchange.sendResponseHeaders(failing ? 503 : 200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    service.start();
    log = Path.of(seller + "-paywall.log");
    String upstream = "http://127.0.0.1:" + service.getAddress().getPort();
    paywall =
        build
            .sluice(
                seller,
                "paywall",
                "--listen",
                "127.0.0.1:" + port,
                "--upstream",
                upstream,
                "--price",
                TYPED_PRICE)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  /** The arguments of a command that buys the page, once the paywall listens. */
  String[] fetch() throws IOException {
    NodeApi.eventually().until(() -> Files.readString(log).contains("Ready") || !paywall.isAlive());
    assertThat(paywall.isAlive()).as(Files.readString(log)).isTrue();
    return new String[] {
      "fetch", "http://127.0.0.1:" + port + "/report", "--max-price", TYPED_PRICE
    };
  }

  /** From now on the service answers 503, so a buyer keeps its payment. */
  void fail() {
    failing = true;
  }

  @Override
  public void close() {
    paywall.destroyForcibly().onExit().join();
    service.stop(0);
  }
}
