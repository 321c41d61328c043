package io.sluice.hub.cli.node;

import io.sluice.api.node.AssetInfo;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.node.NodeInfo;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.QrCode;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.join.OwnLink;
import io.sluice.protocol.value.Amount;
import java.util.Objects;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "info", description = "Show the node's address, chains and alarms.")
public final class InfoCommand extends DataCommand {
  @Option(names = "--qr", description = "Draw a hub's join link as a QR code, on standard error.")
  private boolean qr;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    if (qr) {
      noteImage(QrCode.lines(joinLinkOf(node.info())));
    }
    report(node.info(), () -> print(summary(node)));
  }

  private static String joinLinkOf(NodeInfo info) {
    if (info.joinLink() == null) {
      throw new CommandFailure(
          "there is no join link: "
              + (info.role() == NodeInfo.Role.HUB ? OwnLink.HOW_TO_GET_ONE : "only a hub has one"));
    }
    return info.joinLink();
  }

  private static Table summary(NodeClient node) {
    NodeInfo info = node.info();
    Table table = new Table();
    table.row("Address", info.address().toString());
    table.row("Role", ApiText.of(info.role()));
    table.row("Release", info.version());
    table.row("Listens", Objects.requireNonNullElse(info.wire(), "on no port"));
    if (info.web() != null) {
      table.row("Web", info.web());
    }
    table.row("API", node.url().toString());
    table.row("Signer", info.nativeSignatures() ? "libsecp256k1" : "Java (slow)");
    table.row("Channels", Long.toString(info.channels()));
    table.row("Peers", Long.toString(info.peers()));
    for (ChainInfo chain : info.chains()) {
      table.row();
      table.row("Chain", Long.toString(chain.chainId()));
      table.row("Ledger", chain.ledger().toString());
      table.row(
          "Block",
          "%s, confirmed to %s%s"
              .formatted(
                  chain.headBlock(), chain.confirmedBlock(), chain.fresh() ? "" : " (stale)"));
      table.row("Gas", chain.hasGas() ? "enough" : "too little");
      if (chain.unsecured()) {
        table.row(
            "Trust",
            "With no gas and no watchtower, this node counts a payment only once its hub settles it. At most "
                + unsecuredLimits(chain)
                + " can wait for that.");
      }
      chain.assets().forEach(asset -> table.row("Asset", describe(asset, info.role())));
    }
    if (info.role() == NodeInfo.Role.HUB) {
      table.row();
      table.row(
          "Join",
          Objects.requireNonNullElse(info.joinLink(), "No link: " + OwnLink.HOW_TO_GET_ONE));
    }
    if (!info.alarms().isEmpty()) {
      table.row();
      info.alarms().forEach(alarm -> table.row("ALARM", alarm));
    }
    return table;
  }

  private static String unsecuredLimits(ChainInfo chain) {
    return chain.assets().stream()
        .map(
            asset ->
                asset.maxUnsecured().equals(Amount.MAX)
                    ? "any amount of " + asset.symbol()
                    : asset.denomination().format(asset.maxUnsecured().units()))
        .collect(Collectors.joining(" and "));
  }

  private static String describe(AssetInfo asset, NodeInfo.Role role) {
    String name = asset.symbol() + " " + (asset.assetId().isZero() ? "(native)" : asset.assetId());
    if (role != NodeInfo.Role.HUB) {
      return name;
    }
    String flat = asset.denomination().format(asset.feeFlat().units());
    return name + ", fee " + flat + " + " + asset.feePpm() + " ppm";
  }
}
