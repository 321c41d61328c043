package io.sluice.hub.cli;

import io.sluice.hub.http.NodeConnections;
import io.sluice.protocol.value.Hashes;

/** Shortens the start and the exit of a command. */
final class CommandThreads {
  private CommandThreads() {}

  /** Loads the hash of an address's checksum on another core: its signed jar is slow to verify. */
  static void preloadHash() {
    Thread loader = new Thread(() -> Hashes.keccak(""), "preload");
    loader.setDaemon(true);
    loader.start();
  }

  /**
   * At its exit the JVM would wait 300 ms for the thread of each of the JDK's HTTP clients, and
   * Java 17 has no other way to end one.
   */
  static void stopHttpClients() {
    NodeConnections.stop();
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("HttpClient-.*-SelectorManager"))
        .forEach(Thread::interrupt);
  }
}
