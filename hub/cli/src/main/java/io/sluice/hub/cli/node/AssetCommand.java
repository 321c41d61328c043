package io.sluice.hub.cli.node;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.setting.AddAsset;
import io.sluice.api.setting.RemoveAsset;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "asset",
    description = "Add a token to the running node, or remove it again.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {AssetCommand.Add.class, AssetCommand.Remove.class})
public final class AssetCommand {
  private AssetCommand() {}

  @Command(name = "add", description = "Carry an ERC-20 token, in open channels too.")
  static final class Add extends DataCommand {
    @Parameters(paramLabel = "ADDRESS", description = "The token's contract.")
    private Address token;

    @Option(
        names = "--symbol",
        paramLabel = "SYMBOL",
        description = "What this node calls it. Default: the token's own symbol.")
    private @Nullable String symbol;

    @Mixin private final ChainOption chain = new ChainOption();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      AssetInfo added = node.call(new AddAsset(node.assets().chain(chain.id), token, symbol));
      report(
          added,
          () -> {
            print("Carrying %s, with %s decimals".formatted(added.symbol(), added.decimals()));
            note(
                "Say what one coin is worth in it, so that the node can weigh it against gas: `sluice settings --asset %s coinPrice=AMOUNT`."
                    .formatted(added.symbol()));
          });
    }
  }

  @Command(name = "remove", description = "Stop carrying an added token that no channel holds.")
  static final class Remove extends DataCommand {
    @Parameters(paramLabel = "SYMBOL", description = "As `sluice info` shows it.")
    private String symbol;

    @Mixin private final ChainOption chain = new ChainOption();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      Assets.Known asset = node.assets().named(symbol, chain.id);
      AssetInfo removed = node.call(new RemoveAsset(asset.chainId(), asset.assetId()));
      report(removed, () -> print("No longer carrying " + removed.symbol()));
    }
  }
}
