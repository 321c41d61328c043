package io.sluice.hub.cli.client;

import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.devnet.Waiting;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import java.nio.file.Path;
import java.time.Duration;

/** Lets a command follow {@code sluice run} at once, in a script or in a second terminal. */
public final class StartingNode {
  /** Two programs that start together take the home in either order. */
  private static final Duration HEAD_START = Duration.ofSeconds(3);

  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private StartingNode() {}

  /** Returns once the node is ready, or once it is clear that none is on its way. */
  public static void await(Subcommand command) {
    Path home = command.home();
    Home.requireExisting(home);
    if (isReady(home) || !Waiting.until(() -> Home.isHeldByAnother(home), HEAD_START)) {
      return;
    }
    command.note("Waiting for the node to start...");
    Waiting.until(() -> isReady(home) || !Home.isHeldByAnother(home), PATIENCE);
  }

  private static boolean isReady(Path home) {
    return RunningNode.in(home).isPresent();
  }
}
