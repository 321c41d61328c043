package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.Durations;
import java.time.Duration;
import java.util.UUID;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "console",
    description = "Print a link that signs a browser in to the node's web console.")
final class ConsoleCommand extends DataCommand {
  @Option(names = "--read-only", description = "Let it look, and change nothing.")
  private boolean readOnly;

  @Option(
      names = "--expiry",
      paramLabel = "DURATION",
      description = "How long the link works. Default: 12h.")
  private Duration expiry = Duration.ofHours(12);

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    // A token of its own, since a browser may remember the link.
    String name = "console-" + UUID.randomUUID().toString().substring(0, 8);
    ObjectNode params =
        RpcClient.params().put("name", name).put("expirySeconds", expiry.toSeconds());
    params.putArray("scopes").add(readOnly ? "read" : "admin");
    String url =
        node.url().resolve("/")
            + "#token="
            + node.call("token_create", params).path("token").asText();
    report(
        RpcClient.params().put("url", url).put("name", name),
        () -> {
          print(url);
          note(
              "It works for "
                  + Durations.format(expiry)
                  + ", or until `sluice token revoke "
                  + name
                  + "`.");
        });
  }
}
