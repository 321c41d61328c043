package io.sluice.hub.client;

import io.sluice.protocol.value.Hashes;
import java.util.Objects;

/** The HTTP clients that all calls to nodes share. Each is made at its first use. */
public final class NodeHttp {

  private NodeHttp() {}

  /**
   * For a short command, at its start. It loads on another core what the first call needs: the HTTP
   * client, and the hash of an address's checksum, whose signed jar takes long to verify.
   */
  public static void warmUp() {
    Thread loader =
        new Thread(
            () -> {
              Objects.requireNonNull(HttpExchanges.SHARED);
              Hashes.keccak("");
            },
            "warm-up");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * For a command, just before it exits. The JVM would wait 300 ms for the thread of each HTTP
   * client, and Java 17 has no other way to end one.
   */
  public static void stopAll() {
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("HttpClient-.*-SelectorManager"))
        .forEach(Thread::interrupt);
  }
}
