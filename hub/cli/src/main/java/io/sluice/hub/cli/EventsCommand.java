package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Json;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "events", description = "Show what has happened at the node, oldest first.")
final class EventsCommand extends DataCommand {
  private static final int WAIT_SECONDS = 30;
  private static final int SHORT_ID_CHARACTERS = 12;

  @Option(
      names = "--after",
      paramLabel = "CURSOR",
      description = "Those after this cursor; 0 for all. Default: the newest.")
  private @Nullable String after;

  @Option(
      names = "--type",
      split = ",",
      paramLabel = "TYPE",
      description = "Such as transfer or deposit.confirmed. May be repeated.")
  private final List<String> types = new ArrayList<>();

  @Option(names = "--channel", paramLabel = "CHANNEL", description = "Only those of this channel.")
  private @Nullable String channel;

  @Option(
      names = "--limit",
      paramLabel = "COUNT",
      description = "How many, up to 1000. Default: 50.")
  private int limit = 50;

  @Option(
      names = {"-f", "--follow"},
      description = "Go on with each new one, until Ctrl-C. With --json, each is one line.")
  private boolean follow;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    ObjectNode params =
        RpcClient.params().put("after", after).put("limit", limit).set("types", Json.texts(types));
    if (channel != null) {
      params.put("channelAddress", ChannelView.named(Optional.of(channel), node).id());
    }
    JsonNode page = node.call("events_list", params);
    if (!follow) {
      JsonNode events = page.path("events");
      report(events, () -> show(events, node.assets()));
      if (after != null && events.size() == limit) {
        note("There may be more: go on with --after " + page.path("cursor").asText());
      }
      return;
    }
    while (isRead()) {
      page.path("events")
          .forEach(event -> reportLine(event, () -> print(line(event, node.assets()))));
      page =
          node.call(
              "events_list",
              params.put("waitSeconds", WAIT_SECONDS).set("after", page.path("cursor")));
    }
  }

  private void show(JsonNode events, Assets assets) {
    Table table = new Table("CURSOR", "TIME", "TYPE", "CHANNEL", "DETAILS");
    events.forEach(event -> table.row(cells(event, assets).toArray(String[]::new)));
    print(table);
  }

  private static String line(JsonNode event, Assets assets) {
    return "%6s  %s  %-20s  %-12s  %s".formatted(cells(event, assets).toArray()).stripTrailing();
  }

  private static List<String> cells(JsonNode event, Assets assets) {
    JsonNode data = event.path("data");
    String channel = data.path("channelAddress").asText();
    return List.of(
        event.path("cursor").asText(),
        Instant.parse(event.path("time").asText()).truncatedTo(ChronoUnit.SECONDS).toString(),
        event.path("type").asText(),
        channel.substring(0, Math.min(channel.length(), SHORT_ID_CHARACTERS)),
        details(data, assets));
  }

  private static String details(JsonNode data, Assets assets) {
    if (data.has("forwards")) {
      return data.path("forwards").asText()
          + " for "
          + assets.format(data, "received")
          + (data.has("fee") ? ", fee " + assets.format(data, "fee") : "");
    }
    return Stream.of(
            data.path("direction").asText(),
            data.has("amount") ? assets.format(data, "amount") : data.path("counterparty").asText(),
            data.has("party") ? "for " + data.path("party").asText() : "",
            data.path("memo").asText(),
            data.path("message").asText(),
            data.at("/failure/message").asText())
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(" "));
  }
}
