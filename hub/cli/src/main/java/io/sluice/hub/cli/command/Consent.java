package io.sluice.hub.cli.command;

import io.sluice.hub.cli.terminal.PlainText;
import picocli.CommandLine.Option;

/** Asks the user to confirm what cannot be undone. A script has no terminal, and is not asked. */
public final class Consent {
  @Option(
      names = {"-y", "--yes"},
      description = "Go ahead without being asked.")
  private boolean given;

  public boolean willAsk(Subcommand command) {
    return !given && command.terminal().isPresent();
  }

  /** For what a filter has picked, which the script's author may never have seen. */
  public void requireEvenInScript(Subcommand command, String what) {
    if (!given && command.terminal().isEmpty()) {
      throw new CommandFailure("nothing was done: give --yes to go ahead");
    }
    require(command, what);
  }

  public void require(Subcommand command, String what) {
    if (willAsk(command)) {
      String answer =
          command
              .terminal()
              .orElseThrow()
              .ask(PlainText.of(what) + " This cannot be undone. Go ahead? [y/N] ");
      if (answer == null || !answer.strip().matches("(?i)y|yes")) {
        throw new CommandFailure("nothing was done");
      }
    }
  }
}
