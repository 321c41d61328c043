package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.wire.bus.PeerAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "guard",
    description = {
      "Have a watchtower guard the node's channels, now and later.",
      "With no option, ask it whether it does, and fail if it cannot be counted on."
    })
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
      check(node);
    } else if (release) {
      ChannelView channel = ChannelView.named(Optional.ofNullable(name), node);
      report(
          node.call("watchtower_release", RpcClient.params().put("channelAddress", channel.id())),
          () -> print("No watchtower guards channel " + channel.shortId()));
    } else {
      ChannelView channel =
          name == null ? anyOpen(node) : ChannelView.named(Optional.of(name), node);
      ObjectNode params =
          RpcClient.params()
              .put("channelAddress", channel.id())
              .put("watchtower", String.valueOf(tower));
      JsonNode guarded = node.call("watchtower_guard", params);
      report(
          guarded,
          () ->
              print(guarded.path("watchtower").asText() + " guards channel " + channel.shortId()));
      note(
          "The node's first watchtower gets all its channels, once they are funded: see `sluice guard`.");
    }
  }

  private static ChannelView anyOpen(NodeClient node) {
    return node.findChannels(RpcClient.params())
        .filter(row -> !row.path("status").asText().equals("closed"))
        .findFirst()
        .map(row -> ChannelView.withId(row.path("channelAddress").asText(), node))
        .orElseGet(() -> ChannelView.named(Optional.empty(), node));
  }

  private void check(NodeClient node) {
    JsonNode guarded = node.call("watchtower_list", RpcClient.params().put("check", true));
    report(guarded, () -> show(guarded));
    long failing = guarded.valueStream().filter(one -> one.has("failure")).count();
    if (failing > 0) {
      throw new CommandFailure(
          "the watchtower cannot be counted on for "
              + failing
              + " of "
              + guarded.size()
              + " channels");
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
          one.has("failure") ? "not guarded: " + one.at("/failure/message").asText() : state);
    }
    print(table);
  }
}
