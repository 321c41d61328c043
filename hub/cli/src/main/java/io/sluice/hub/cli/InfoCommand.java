package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.value.Address;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(name = "info", description = "Show the node's address, chains and alarms.")
final class InfoCommand extends DataCommand {
  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    report(node.info(), () -> print(summary(node)));
  }

  private static Table summary(NodeClient node) {
    JsonNode info = node.info();
    Table table = new Table();
    table.row("Address", node.address());
    table.row("Role", info.path("role").asText());
    table.row("Release", info.path("version").asText());
    table.row("Listens", info.path("wire").asText("on no port"));
    table.row("API", node.url().toString());
    table.row("Signer", info.path("nativeSignatures").asBoolean() ? "libsecp256k1" : "Java (slow)");
    table.row("Channels", info.path("channels").asText());
    table.row("Peers", info.path("peers").asText());
    for (JsonNode chain : info.path("chains")) {
      table.row();
      table.row("Chain", chain.path("chainId").asText());
      table.row("Ledger", chain.path("ledger").asText());
      table.row(
          "Block",
          "%s, confirmed to %s%s"
              .formatted(
                  chain.path("headBlock").asText(),
                  chain.path("confirmedBlock").asText(),
                  chain.path("fresh").asBoolean() ? "" : " (stale)"));
      table.row("Gas", chain.path("hasGas").asBoolean() ? "enough" : "too little");
      if (chain.path("unsecured").asBoolean()) {
        table.row(
            "Trust",
            "With no gas and no watchtower, this node counts a payment only once its hub settles it. At most "
                + unsecuredLimits(node, chain)
                + " can wait for that.");
      }
      chain.path("assets").forEach(asset -> table.row("Asset", describe(node, chain, asset)));
    }
    if (!info.path("alarms").isEmpty()) {
      table.row();
      info.path("alarms").forEach(alarm -> table.row("ALARM", alarm.asText()));
    }
    return table;
  }

  private static String unsecuredLimits(NodeClient node, JsonNode chain) {
    return chain
        .path("assets")
        .valueStream()
        .map(
            asset ->
                node.assets()
                    .format(
                        chain.path("chainId").asLong(),
                        asset.path("assetId").asText(),
                        asset.path("maxUnsecured")))
        .collect(Collectors.joining(" and "));
  }

  private static String describe(NodeClient node, JsonNode chain, JsonNode asset) {
    String assetId = asset.path("assetId").asText();
    String name =
        asset.path("symbol").asText()
            + " "
            + (Address.parse(assetId).isZero() ? "(native)" : assetId);
    if (!node.info().path("role").asText().equals("hub")) {
      return name;
    }
    String flat =
        node.assets().format(chain.path("chainId").asLong(), assetId, asset.path("feeFlat"));
    return name + ", fee " + flat + " + " + asset.path("feePpm").asText() + " ppm";
  }
}
