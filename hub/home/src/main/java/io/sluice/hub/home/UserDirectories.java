package io.sluice.hub.home;

import java.nio.file.Path;

/** Where Sluice keeps what belongs to the machine's user, and to no home. */
public final class UserDirectories {
  private UserDirectories() {}

  /** For what can be made again. */
  public static Path cache() {
    return chosenBy("XDG_CACHE_HOME", ".cache");
  }

  public static Path state() {
    return chosenBy("XDG_STATE_HOME", ".local/state");
  }

  private static Path chosenBy(String variable, String usual) {
    String chosen = System.getenv(variable);
    return chosen == null || chosen.isEmpty()
        ? Path.of(System.getProperty("user.home"), usual, "sluice")
        : Path.of(chosen, "sluice");
  }
}
