package io.sluice.hub.cli.node;

import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.Subcommand;
import io.sluice.hub.cli.terminal.Terminal;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.home.FirstBudgets;
import io.sluice.protocol.value.Denomination;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** How much of its own a new hub may put into channels, so that it can pay a new merchant. */
final class BudgetOption {
  private static final String QUESTION =
      "To pay a new merchant, a hub deposits funds of its own. How much may it keep in channels?";

  @Option(
      names = "--budget",
      paramLabel = "AMOUNT",
      parameterConsumer = TypedAmount.OneOrTwoWords.class,
      description =
          "The most of an asset that a hub keeps in channels to pay merchants, such as 500 USDC."
              + " Once for each asset. Default: asked on a terminal, and otherwise none.")
  private final List<TypedAmount> given = new ArrayList<>();

  /** With no chain yet, a symbol cannot be checked. */
  List<FirstBudgets.Budget> read(Subcommand command, boolean hub, List<ChainConfig> chains) {
    if (!hub && !given.isEmpty()) {
      throw command.wrongUsage("--budget needs --hub: a peer deposits for nobody else");
    }
    Terminal terminal = command.terminal().orElse(null);
    if (!hub || !given.isEmpty() || terminal == null) {
      return command.parseArgument(() -> checked(given, chains));
    }
    command.note(QUESTION);
    while (true) {
      String answer =
          terminal.ask(
              "Budget, such as " + example(chains) + ", with \"and\" between assets [none]: ");
      if (answer == null || answer.strip().matches("(?i)|none|0")) {
        return List.of();
      }
      try {
        return checked(
            Stream.of(answer.split("(?i)\\s+and\\s+")).map(TypedAmount::parse).toList(), chains);
      } catch (IllegalArgumentException e) {
        command.note(String.valueOf(e.getMessage()));
      }
    }
  }

  static String adviceForNone(List<ChainConfig> chains) {
    String example = example(chains);
    return ("With no budget the hub cannot pay a new merchant. Once it runs, set one with `sluice"
            + " settings --asset %s \"liquidityBudget=%s\"`.")
        .formatted(example.split(" ", 2)[1], example);
  }

  private static String example(List<ChainConfig> chains) {
    return chains.stream()
        .flatMap(chain -> chain.assets().stream())
        .min(Comparator.comparing(asset -> asset.token().isZero()))
        .map(asset -> (asset.token().isZero() ? "0.5 " : "500 ") + asset.symbol())
        .orElse("500 USDC");
  }

  private static List<FirstBudgets.Budget> checked(
      List<TypedAmount> typed, List<ChainConfig> chains) {
    List<FirstBudgets.Budget> budgets = new ArrayList<>();
    Set<Object> assets = new HashSet<>();
    for (TypedAmount one : typed) {
      FirstBudgets.Budget budget = new FirstBudgets.Budget(one.number(), one.symbol());
      if (chains.isEmpty()) {
        new Denomination(one.symbol(), AssetConfig.ETHER.decimals()).parse(one.number());
      }
      if (!assets.add(
          chains.isEmpty() ? one.symbol().toUpperCase(Locale.ROOT) : budget.in(chains).getKey())) {
        throw new IllegalArgumentException("give only one budget in " + one.symbol());
      }
      budgets.add(budget);
    }
    return budgets;
  }
}
