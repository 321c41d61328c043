package io.sluice.hub.cli.wallet;

import io.sluice.api.wallet.MinedTransaction;
import io.sluice.api.wallet.SendFromWallet;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.ChainWait;
import io.sluice.hub.cli.client.IdOption;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "send", description = "Send the node's own funds on chain.")
final class WalletSendCommand extends DataCommand {
  @Parameters(index = "0", paramLabel = "RECIPIENT", description = "The address to pay.")
  private Address recipient;

  @Parameters(
      index = "1..2",
      arity = "1..2",
      paramLabel = "AMOUNT",
      hideParamSyntax = true,
      description = "Such as 1.5 USDC.")
  private List<String> words;

  @Mixin private final ChainOption chain = new ChainOption();

  @Mixin private final Consent consent = new Consent();

  @Mixin private final IdOption id = new IdOption();

  @Override
  public void run() {
    TypedAmount typed = parseArgument(() -> TypedAmount.parse(String.join(" ", words)));
    NodeClient node = new NodeClient(home());
    Assets.Known asset = node.assets().named(typed.symbol(), chain.id);
    Amount amount = parseArgument(() -> typed.in(asset));
    consent.require(this, "Send " + asset.format(amount) + " to " + recipient + ".");
    note(id.waitingNote("Sending " + asset.format(amount)));
    SendFromWallet request =
        new SendFromWallet(asset.assetId(), recipient, amount).withChainId(asset.chainId());
    ChainWait wait = new ChainWait(this, node, asset.chainId());
    MinedTransaction sent = id.call(request, wait::call);
    report(sent, () -> print("Sent in transaction " + sent.transactionHash()));
  }
}
