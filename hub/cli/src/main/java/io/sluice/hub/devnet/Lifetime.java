package io.sluice.hub.devnet;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** How long the processes of a devnet live. */
public enum Lifetime {
  /** They end with the JVM that started them, on Ctrl-C and SIGTERM too. */
  TIED,
  /** Once they are ready, they outlive that JVM and its terminal. */
  DETACHED;

  /** What to put before a command. Where there is no setsid, they stay in the caller's session. */
  List<String> wrapper() {
    Path setsid = Path.of("/usr/bin/setsid");
    return this == DETACHED && Files.isExecutable(setsid) ? List.of(setsid.toString()) : List.of();
  }
}
