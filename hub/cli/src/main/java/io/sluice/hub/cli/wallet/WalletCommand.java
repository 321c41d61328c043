package io.sluice.hub.cli.wallet;

import io.sluice.api.wallet.GetWallet;
import io.sluice.api.wallet.WalletBalance;
import io.sluice.api.wallet.WalletInfo;
import io.sluice.api.wallet.WalletOnChain;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.Address;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "wallet",
    description = "Show the node's own funds and gas on chain.",
    subcommands = {WalletSendCommand.class, WalletClaimCommand.class})
public final class WalletCommand extends DataCommand {
  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    WalletInfo wallet = node.call(new GetWallet(chain.id));
    report(wallet, () -> show(wallet, node.assets()));
  }

  private void show(WalletInfo wallet, Assets assets) {
    Table table = new Table("CHAIN", "BALANCE", "TOKEN");
    for (WalletOnChain onChain : wallet.chains()) {
      long chainId = onChain.chainId();
      for (WalletBalance balance : onChain.balances()) {
        Address assetId = balance.assetId();
        table.row(
            Long.toString(chainId),
            assets.format(chainId, assetId, balance.amount()),
            assetId.isZero() ? "native, pays for gas" : assetId.toString());
        if (balance.credit().signum() != 0) {
          note(
              "A payout failed, so the ledger keeps "
                  + assets.format(chainId, assetId, balance.credit())
                  + " for this wallet. See `sluice wallet claim --help`.");
        }
      }
    }
    print("Wallet " + wallet.address());
    print(table);
  }
}
