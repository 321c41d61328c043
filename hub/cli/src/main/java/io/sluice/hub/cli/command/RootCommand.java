package io.sluice.hub.cli.command;

import io.sluice.hub.cli.terminal.Terminal;
import java.nio.file.Path;
import java.util.Optional;

/** What the {@code sluice} command itself gives to its subcommands. */
public interface RootCommand {
  /** The node's home, from {@code --home} or its default. */
  Path home();

  /** Empty in a script or a pipe. */
  Optional<Terminal> terminal();
}
