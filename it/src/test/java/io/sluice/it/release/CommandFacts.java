package io.sluice.it.release;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ScopeType;

/** The facts of a command and those below it, named as typed: {@code sluice pay --max-fee}. */
final class CommandFacts {
  private CommandFacts() {}

  static List<Fact> of(CommandSpec command) {
    return of(command.name(), command);
  }

  private static List<Fact> of(String name, CommandSpec command) {
    List<Fact> facts = new ArrayList<>(List.of(new Fact(name, "a command")));
    for (OptionSpec option : command.options()) {
      if (!option.inherited()) {
        for (String spelling : option.names()) {
          facts.addAll(argument(name + " " + spelling, option));
        }
      }
    }
    List<PositionalParamSpec> positional = command.positionalParameters();
    for (int i = 0; i < positional.size(); i++) {
      facts.addAll(argument(name + " #" + (i + 1), positional.get(i)));
    }
    command
        .subcommands()
        .forEach((word, below) -> facts.addAll(of(name + " " + word, below.getCommandSpec())));
    return facts;
  }

  private static List<Fact> argument(String name, ArgSpec argument) {
    List<Fact> facts = new ArrayList<>();
    facts.add(new Fact(name, argument.arity().max() == 0 ? "a flag" : "a value"));
    if (argument.isMultiValue()) {
      facts.add(new Fact(name, "repeatable"));
    }
    if (argument.required()) {
      facts.add(new Fact(name, Fact.REQUIRED));
    }
    if (argument.scopeType() == ScopeType.INHERIT) {
      facts.add(new Fact(name, "for every command"));
    }
    if (argument.completionCandidates() != null) {
      for (String choice : argument.completionCandidates()) {
        facts.add(new Fact(name + "=" + choice.toLowerCase(Locale.ROOT), "a choice"));
      }
    }
    return facts;
  }
}
