package io.sluice.hub.cli.wallet;

import io.sluice.api.wallet.ClaimCredit;
import io.sluice.api.wallet.MinedTransaction;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.IdOption;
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
    name = "claim",
    description =
        "Collect a payout that its recipient or token refused. The ledger keeps it as a credit.")
final class WalletClaimCommand extends DataCommand {
  @Parameters(paramLabel = "SYMBOL", description = "The asset, such as USDC.")
  private String symbol;

  @Option(
      names = "--owner",
      paramLabel = "ADDRESS",
      description = "Whom the payout was for. Default: this node.")
  private @Nullable Address owner;

  @Option(
      names = "--to",
      paramLabel = "ADDRESS",
      description = "Send the node's own credit to another address.")
  private @Nullable Address recipient;

  @Mixin private final ChainOption chain = new ChainOption();

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    Assets.Known asset = node.assets().named(symbol, chain.id);
    ClaimCredit request =
        new ClaimCredit(asset.assetId())
            .withChainId(asset.chainId())
            .withOwner(owner)
            .withRecipient(recipient);
    MinedTransaction claimed = id.call(request, node::call);
    report(claimed, () -> print("Claimed in transaction " + claimed.transactionHash()));
  }
}
