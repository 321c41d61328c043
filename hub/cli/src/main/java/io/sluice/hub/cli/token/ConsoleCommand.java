package io.sluice.hub.cli.token;

import io.sluice.api.Scope;
import io.sluice.api.token.CreateToken;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.config.Durations;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "console",
    description = "Print a link that signs a browser in to the node's web console.")
public final class ConsoleCommand extends DataCommand {
  @Option(names = "--read-only", description = "Let it look, and change nothing.")
  private boolean readOnly;

  @Option(
      names = "--expiry",
      paramLabel = "DURATION",
      description = "How long the link works. Default: 12h.")
  private Duration expiry = Duration.ofHours(12);

  /** What {@code --json} prints. */
  public record Link(String url, String name) {}

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    // A token of its own, since a browser may remember the link.
    String name = "console-" + UUID.randomUUID().toString().substring(0, 8);
    CreateToken request =
        new CreateToken(name, List.of(readOnly ? Scope.READ : Scope.ADMIN))
            .withExpirySeconds(expiry);
    String url = node.url().resolve("/") + "#token=" + node.call(request).token();
    report(
        new Link(url, name),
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
