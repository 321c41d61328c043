package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.node.Node;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/** A node's process that is killed with its history moved and the old tables not yet dropped. */
final class HalfMigratedNode extends AppenderBase<ILoggingEvent> {
  private static final String HALF_WAY = "half way";

  /** Starts the home in a process of its own, and kills that with SIGKILL. */
  static void startAndKill(Path home, int account) throws IOException {
    Process node =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                HalfMigratedNode.class.getName(),
                home.toString(),
                Integer.toString(account))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try (BufferedReader output = node.inputReader()) {
      try {
        assertThat(output.lines().anyMatch(HALF_WAY::equals)).as("it began to migrate").isTrue();
      } finally {
        node.destroyForcibly().onExit().join();
      }
    }
  }

  public static void main(String[] arguments) {
    HalfMigratedNode pause = new HalfMigratedNode();
    pause.start();
    Logger flyway = (Logger) LoggerFactory.getLogger("org.flywaydb");
    flyway.setLevel(Level.INFO);
    flyway.setAdditive(false);
    flyway.addAppender(pause);
    Home home = Home.open(Path.of(arguments[0]));
    Node.start(home, home.configFile().settings(), Anvil.devKey(Integer.parseInt(arguments[1])))
        .close();
    System.exit(1);
  }

  @Override
  protected void append(ILoggingEvent event) {
    if (event.getFormattedMessage().contains("drop row history")) {
      System.out.println(HALF_WAY);
      new CompletableFuture<>().join();
    }
  }
}
