package io.sluice.hub.cli.terminal;

import java.io.Console;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The interactive terminal of a command, where the user can be asked. */
@FunctionalInterface
public interface Terminal {
  /** Gives the user's answer, or null at the end of the input. */
  @Nullable String ask(String question);

  static Optional<Terminal> ofThisProcess() {
    return Optional.ofNullable(System.console())
        .filter(Terminal::isTerminal)
        .map(console -> question -> console.readLine("%s", question));
  }

  /** From Java 22 on, a pipe may have a console too. */
  private static boolean isTerminal(Console console) {
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException before22) {
      return true;
    }
  }
}
