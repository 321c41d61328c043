package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.rpc.RpcClient;
import io.sluice.wire.tcp.PeerAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "guard",
    description = "Have a watchtower guard a channel. With no option, list the guarded ones.")
final class GuardCommand extends DataCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "CHANNEL",
      description = "The channel: " + ChannelView.NAMING + ".")
  private @Nullable String name;

  @Option(
      names = "--watchtower",
      paramLabel = "0xADDRESS@host:port",
      description = "The tower to hand it to.")
  private @Nullable PeerAddress tower;

  @Option(names = "--release", description = "Take it back from its tower.")
  private boolean release;

  @Override
  public void run() {
    if (tower != null ? release : name != null && !release) {
      throw wrongUsage("give either --watchtower or --release");
    }
    NodeClient node = new NodeClient(home());
    if (tower == null && !release) {
      JsonNode guarded = node.call("watchtower_list", RpcClient.params());
      report(guarded, () -> show(guarded));
      return;
    }
    ChannelView channel = ChannelView.named(Optional.ofNullable(name), node);
    ObjectNode params = RpcClient.params().put("channelAddress", channel.id());
    if (release) {
      report(
          node.call("watchtower_release", params),
          () -> print("No watchtower guards channel " + channel.shortId()));
    } else {
      JsonNode guarded =
          node.call("watchtower_guard", params.put("watchtower", String.valueOf(tower)));
      report(
          guarded,
          () ->
              print(guarded.path("watchtower").asText() + " guards channel " + channel.shortId()));
    }
  }

  private void show(JsonNode guarded) {
    if (guarded.isEmpty()) {
      print("No channel is guarded.");
      return;
    }
    Table table = new Table("CHANNEL", "WATCHTOWER", "STATUS");
    for (JsonNode one : guarded) {
      String state = one.path("upToDate").asBoolean() ? "up to date" : "behind";
      table.row(
          one.path("channelAddress").asText(),
          one.path("watchtower").asText(),
          one.has("failure") ? state + ": " + one.at("/failure/message").asText() : state);
    }
    print(table);
  }
}
