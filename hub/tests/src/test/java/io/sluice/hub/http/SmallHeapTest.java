package io.sluice.hub.http;

import static io.sluice.hub.http.RawClient.head;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Crowds that never finish, against servers in a process that ends when its small heap is full. No
 * deadline helps here, and the crowd has the address of the honest clients.
 */
class SmallHeapTest extends RawClientsFixture {
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");
  private static final int HEAP_MIB = SOAK ? 256 : 48;
  private static final String MEGABYTE = " ".repeat(1_000_000);

  @TempDir Path directory;

  private Process process;
  private Path log;
  private int apiPort;
  private int paywallPort;

  @Override
  int apiPort() {
    return apiPort;
  }

  @Override
  int paywallPort() {
    return paywallPort;
  }

  @Override
  void stopServers() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }

  @BeforeEach
  void startServers() throws IOException {
    log = directory.resolve("log");
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + HEAP_MIB + "m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                ApiAndPaywall.class.getName(),
                Integer.toString(servicePort()))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Matcher ports = Pattern.compile("(?m)^([0-9]+) ([0-9]+)\\R").matcher("");
    eventually().until(() -> ports.reset(Files.readString(log)).find());
    apiPort = Integer.parseInt(ports.group(1));
    paywallPort = Integer.parseInt(ports.group(2));
  }

  @Test
  void unfinishedHeadersKeepNoBuyerOut() throws Exception {
    String start = "GET /page HTTP/1.1\r\nHost: here\r\n";

    outlast(SOAK ? 10_000 : 900, () -> paywall().send(start + "Drip: x"));
    outlast(SOAK ? 9_900 : 900, () -> paywall().send(start + "Long: " + "x".repeat(30_000)));
    // Each of these fields is four bytes as it is sent, and many more in memory.
    outlast(SOAK ? 2_000 : 100, () -> paywall().send(start + "a:\r\n".repeat(7_000)));
    outlast(SOAK ? 9_900 : 100, () -> api().send(start + "a:\r\n".repeat(1_900)));
  }

  @Test
  void unfinishedMessagesKeepNoTokenOut() throws Exception {
    RawClient honest = webSocket("other").sendPart(true, false, " ".repeat(100_000));
    int crowd = SOAK ? 201 : 50;

    outlast(crowd, () -> webSocket("reader").sendPart(true, false, MEGABYTE));
    outlast(
        crowd,
        () -> api().send(head("POST /rpc", bearer("owner"), "Content-Length: 1000001") + MEGABYTE));

    honest.sendPart(false, true, ApiAndPaywall.CALL);
    eventually().until(() -> honest.frame().contains("\"result\""));
  }

  private void outlast(int size, Callable<RawClient> member) throws Exception {
    List<RawClient> crowd = new ArrayList<>();
    for (int i = 0; i < size && process.isAlive(); i++) {
      crowd.add(member.call());
    }

    // While the crowd's input still arrives, an honest request may be refused with it.
    eventually()
        .failFast(() -> assertThat(process.isAlive()).as(Files.readString(log)).isTrue())
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              assertPaywallServes();
              assertApiServes();
              assertThat(crowd).as("some are refused").anyMatch(RawClient::hasHeard);
            });
    assertThat(Files.readAllLines(log))
        .anyMatch(line -> line.contains("unfinished input is reached"))
        .hasSizeLessThan(200);
    crowd.forEach(RawClient::close);
  }
}
