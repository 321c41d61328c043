package io.sluice.hub.cli.devnet;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.wire.bus.WebEndpoint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A devnet's description, with what is running now. */
final class DevnetView {
  /**
   * What {@code devnet status --json} prints: {@code devnet.json}, with a flag for each process.
   */
  record DevnetStatus(
      List<ProcessStatus> chains, Map<String, ProcessStatus> nodes, @Nullable String joinLink) {}

  /** The description of a chain or a node, and whether its process runs. */
  record ProcessStatus(@JsonUnwrapped Record described, boolean running) {}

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
                  statusText(running),
                  running ? Long.toString(node.pid()) : "",
                  node.rpcUrl().toString(),
                  node.peerAddress().toString());
            });
    for (int i = 0; i < description.chains().size(); i++) {
      Description.Chain chain = description.chains().get(i);
      table.row(
          "chain " + chain.chainId(),
          statusText(devnet.isChainRunning(i)),
          "",
          chain.rpcUrl().toString());
      table.row("ledger", "", "", "", chain.ledger().toString());
      table.row(chain.testToken().symbol(), "", "", "", chain.token().toString());
    }
    WebEndpoint web = description.node(Devnet.HUB).web();
    if (web != null) {
      table.row("wallet", "", "", "http://" + web.authority() + "/");
    }
    devnet.joinLink().ifPresent(link -> table.row("join", "", "", "", link));
    return table;
  }

  static DevnetStatus statusOf(Devnet devnet) {
    Description description = devnet.description();
    List<ProcessStatus> chains =
        IntStream.range(0, description.chains().size())
            .mapToObj(i -> new ProcessStatus(description.chains().get(i), devnet.isChainRunning(i)))
            .toList();
    Map<String, ProcessStatus> nodes = new LinkedHashMap<>();
    description
        .nodes()
        .forEach((name, node) -> nodes.put(name, new ProcessStatus(node, devnet.isRunning(name))));
    return new DevnetStatus(chains, nodes, devnet.joinLink().orElse(null));
  }

  private static String statusText(boolean running) {
    return running ? "running" : "stopped";
  }
}
