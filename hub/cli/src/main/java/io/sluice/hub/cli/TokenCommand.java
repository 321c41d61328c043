package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Scope;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
final class TokenCommand {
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
      ObjectNode params =
          RpcClient.params().put("name", name).set("scopes", Json.texts(Set.copyOf(scopes)));
      for (TypedAmount budget : budgets) {
        Assets.Known asset = node.assets().named(budget.symbol(), chain.id);
        params
            .withArray("budgets")
            .addObject()
            .put("chainId", asset.chainId())
            .put("assetId", asset.assetId())
            .put("amount", typed(() -> budget.in(asset)).toString());
      }
      Optional.ofNullable(expiry).ifPresent(life -> params.put("expirySeconds", life.toSeconds()));
      JsonNode made = node.call("token_create", params);
      report(made, () -> print(made.path("token").asText()));
    }
  }

  @Command(name = "list", description = "List the tokens, and what each has spent.")
  static final class ListAll extends DataCommand {
    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      JsonNode tokens = node.call("token_list", RpcClient.params());
      Table table = new Table("NAME", "SCOPES", "EXPIRES", "SPENT");
      for (JsonNode token : tokens) {
        table.row(
            token.path("name").asText(),
            token
                .path("scopes")
                .valueStream()
                .map(JsonNode::asText)
                .collect(Collectors.joining(",")),
            token.path("expiresAt").asText("never"),
            token
                .path("budgets")
                .valueStream()
                .map(
                    budget ->
                        node.assets().format(budget, "spent")
                            + " of "
                            + node.assets().format(budget, "amount"))
                .collect(Collectors.joining(", ")));
      }
      report(tokens, () -> print(table));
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
      report(
          node.call("token_revoke", RpcClient.params().put("name", name)),
          () -> print("Revoked " + name));
    }
  }
}
