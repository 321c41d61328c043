package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;

/** A devnet's description, with what is running now. */
final class DevnetView {
  private DevnetView() {}

  static Table of(Devnet devnet) {
    Description description = devnet.description();

    Table table = new Table("NAME", "STATUS", "PID", "URL", "ADDRESS");
    description
        .nodes()
        .forEach(
            (name, node) -> {
              boolean running = devnet.isRunning(name);
              table.row(
                  name,
                  word(running),
                  running ? Long.toString(node.pid()) : "",
                  node.rpcUrl().toString(),
                  node.peerAddress().toString());
            });
    for (int i = 0; i < description.chains().size(); i++) {
      Description.Chain chain = description.chains().get(i);
      table.row(
          "chain " + chain.chainId(),
          word(devnet.isChainRunning(i)),
          "",
          chain.rpcUrl().toString());
      table.row("ledger", "", "", "", chain.ledger().toString());
      table.row(chain.testToken().symbol(), "", "", "", chain.token().toString());
    }
    return table;
  }

  static JsonNode withStatus(Devnet devnet) {
    ObjectNode json = devnet.description().toJson();
    for (int i = 0; i < json.path("chains").size(); i++) {
      json.withObject("/chains/" + i).put("running", devnet.isChainRunning(i));
    }
    json.path("nodes")
        .forEachEntry((name, node) -> ((ObjectNode) node).put("running", devnet.isRunning(name)));
    return json;
  }

  private static String word(boolean running) {
    return running ? "running" : "stopped";
  }
}
