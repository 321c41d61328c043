package io.sluice.hub.cli.command;

import io.sluice.hub.cli.terminal.PlainText;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.cli.terminal.Terminal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every command has: its home, and output methods that escape control characters. */
public abstract class Subcommand implements Runnable {
  @Spec private CommandSpec spec;

  public final Path home() {
    return ((RootCommand) spec.root().userObject()).home();
  }

  /** Empty in a script or a pipe. */
  public final Optional<Terminal> terminal() {
    return ((RootCommand) spec.root().userObject()).terminal();
  }

  /** False once standard output has lost its reader. */
  public final boolean hasReader() {
    return !spec.root().commandLine().getOut().checkError();
  }

  /** Draws an image on standard error. On a terminal it is black on white, whatever the theme. */
  public final void noteImage(List<String> lines) {
    lines.forEach(
        line ->
            spec.root()
                .commandLine()
                .getErr()
                .println(terminal().isPresent() ? "\u001b[30;107m" + line + "\u001b[0m" : line));
  }

  /** Prints the result, on standard output. */
  public final void print(String line) {
    spec.root().commandLine().getOut().println(PlainText.of(line));
  }

  public final void print(Table table) {
    table.lines().forEach(this::print);
  }

  /** Prints progress or advice, on standard error. */
  public final void note(String line) {
    spec.root().commandLine().getErr().println(PlainText.of(line));
  }

  public final ParameterException wrongUsage(String problem) {
    return new ParameterException(spec.commandLine(), problem);
  }

  /** Runs a parser of the user's words. Its {@link IllegalArgumentException} is wrong usage. */
  public final <T> T parseArgument(Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException e) {
      throw wrongUsage(String.valueOf(e.getMessage()));
    }
  }
}
