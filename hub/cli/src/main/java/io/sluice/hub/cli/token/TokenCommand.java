package io.sluice.hub.cli.token;

import io.sluice.api.Scope;
import io.sluice.api.token.CreateToken;
import io.sluice.api.token.CreatedToken;
import io.sluice.api.token.ListTokens;
import io.sluice.api.token.RevokeToken;
import io.sluice.api.token.TokenBudget;
import io.sluice.api.token.TokenInfo;
import io.sluice.api.token.TokenSpending;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "token",
    description = "Make, list and revoke API tokens.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      TokenCommand.Create.class,
      TokenCommand.ListAll.class,
      TokenCommand.Revoke.class
    })
public final class TokenCommand {
  private TokenCommand() {}

  @Command(name = "create", description = "Make a token, and print it this once.")
  static final class Create extends DataCommand {
    @Parameters(paramLabel = "NAME", description = "What logs and lists call it.")
    private String name;

    @Option(
        names = "--scope",
        required = true,
        split = ",",
        paramLabel = "SCOPE",
        description = "read, invoice, pay or admin. May be repeated.")
    private final List<Scope> scopes = new ArrayList<>();

    @Option(
        names = "--budget",
        paramLabel = "AMOUNT",
        parameterConsumer = TypedAmount.OneOrTwoWords.class,
        description =
            "For pay: all that it may ever spend, fees included. Repeat it for each asset.")
    private final List<TypedAmount> budgets = new ArrayList<>();

    @Option(
        names = "--expiry",
        paramLabel = "DURATION",
        description = "How long it works. Default: until it is revoked.")
    private @Nullable Duration expiry;

    @Mixin private final ChainOption chain = new ChainOption();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      CreateToken request =
          new CreateToken(name, scopes.stream().distinct().toList())
              .withBudgets(
                  budgets.isEmpty()
                      ? null
                      : budgets.stream().map(budget -> budgetOf(budget, node.assets())).toList())
              .withExpirySeconds(expiry);
      CreatedToken made = node.call(request);
      report(made, () -> print(made.token()));
    }

    private TokenBudget budgetOf(TypedAmount budget, Assets assets) {
      Assets.Known asset = assets.named(budget.symbol(), chain.id);
      return new TokenBudget(
          asset.assetId(), parseArgument(() -> budget.in(asset)), asset.chainId());
    }
  }

  @Command(name = "list", description = "List the tokens, and what each has spent.")
  static final class ListAll extends DataCommand {
    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      List<TokenInfo> tokens = node.call(new ListTokens());
      Table table = new Table("NAME", "SCOPES", "EXPIRES", "SPENT");
      for (TokenInfo token : tokens) {
        table.row(
            token.name(),
            token.scopes().stream().map(ApiText::of).collect(Collectors.joining(",")),
            Objects.toString(token.expiresAt(), "never"),
            token.budgets().stream()
                .map(budget -> describe(budget, node.assets()))
                .collect(Collectors.joining(", ")));
      }
      report(tokens, () -> print(table));
    }

    private static String describe(TokenSpending budget, Assets assets) {
      return assets.format(budget.chainId(), budget.assetId(), budget.spent())
          + " of "
          + assets.format(budget.chainId(), budget.assetId(), budget.amount());
    }
  }

  @Command(name = "revoke", description = "End a token, on open connections too.")
  static final class Revoke extends DataCommand {
    @Parameters(paramLabel = "NAME", description = "As `sluice token list` shows it.")
    private String name;

    @Mixin private final Consent consent = new Consent();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      consent.require(this, "Revoke the token " + name + ".");
      report(node.call(new RevokeToken(name)), () -> print("Revoked " + name));
    }
  }
}
