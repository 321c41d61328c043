package io.sluice.hub.node;

import io.sluice.hub.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;

/** Gives a class of tests one chain and one hub. Their nodes run until the last has ended. */
abstract class WithOneHub extends OnNetwork {
  static TestNode hub;

  @BeforeAll
  static void startHub() {
    hub = network.hub();
  }

  @Override
  void stopNodes() {}

  /** What a command prints, on both of its outputs. */
  static String command(TestNode node, String... words) {
    StringWriter out = new StringWriter();
    Main.execute(
        new PrintWriter(out, true),
        new PrintWriter(out, true),
        Stream.concat(Stream.of("--home", node.directory.toString()), Stream.of(words))
            .toArray(String[]::new));
    return out.toString();
  }
}
