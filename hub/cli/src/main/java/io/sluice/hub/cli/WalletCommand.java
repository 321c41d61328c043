package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.protocol.value.Address;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "wallet",
    description = "Show the node's own funds and gas on chain.",
    subcommands = {WalletSendCommand.class, WalletClaimCommand.class})
final class WalletCommand extends DataCommand {
  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    ObjectNode params = RpcClient.params();
    if (chain.id != null) {
      params.put("chainId", chain.id);
    }
    JsonNode wallet = node.call("wallet_get", params);
    report(wallet, () -> show(wallet, node.assets()));
  }

  private void show(JsonNode wallet, Assets assets) {
    Table table = new Table("CHAIN", "BALANCE", "TOKEN");
    for (JsonNode onChain : wallet.path("chains")) {
      long chainId = onChain.path("chainId").asLong();
      for (JsonNode balance : onChain.path("balances")) {
        String assetId = balance.path("assetId").asText();
        table.row(
            Long.toString(chainId),
            assets.format(chainId, assetId, balance.path("amount")),
            Address.parse(assetId).isZero() ? "native, pays for gas" : assetId);
        if (!balance.path("credit").asText().equals("0")) {
          note(
              "A payout failed, so the ledger keeps "
                  + assets.format(chainId, assetId, balance.path("credit"))
                  + " for this wallet. See `sluice wallet claim --help`.");
        }
      }
    }
    print("Wallet " + wallet.path("address").asText());
    print(table);
  }
}
