package io.sluice.hub.cli;

import io.sluice.hub.cli.command.Subcommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    name = "completion",
    description = {
      "Print a script that completes commands and options in bash and zsh.",
      "Load it with: source <(sluice completion)"
    })
final class CompletionCommand extends Subcommand {
  @Override
  public void run() {
    AutoComplete.bash("sluice", Main.commandLine())
        .lines()
        .map(line -> line.replace('\t', ' '))
        .forEach(this::print);
  }
}
