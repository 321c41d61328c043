package io.sluice.hub.cli.history;

import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.ListEvents;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "events", description = "Show what has happened at the node, oldest first.")
public final class EventsCommand extends DataCommand {
  private static final Duration LONG_POLL = Duration.ofSeconds(30);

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
    ChannelId only = channel == null ? null : ChannelView.named(Optional.of(channel), node).id();
    ListEvents request =
        new ListEvents()
            .withAfter(ApiText.parseIfGiven("after", after, EventCursor.class))
            .withTypes(types)
            .withChannelAddress(only)
            .withLimit(limit);
    EventPage page = node.call(request);
    if (!follow) {
      List<StoredEvent> events = page.events();
      report(events, () -> show(events, node.assets()));
      if (events.size() == limit) {
        note(
            after == null
                ? "There may be older ones: raise --limit, or start at the oldest with --after 0"
                : "There may be more: go on with --after " + page.cursor());
      }
      return;
    }
    while (hasReader()) {
      if (!page.events().isEmpty()) {
        // A token may have been added since the command began.
        Assets assets = new Assets(node.call(new GetNodeInfo()).chains());
        page.events().forEach(event -> reportLine(event, () -> print(line(event, assets))));
      }
      page = node.call(request.withAfter(page.cursor()).withWaitSeconds(LONG_POLL));
    }
  }

  private void show(List<StoredEvent> events, Assets assets) {
    Table table = new Table("CURSOR", "TIME", "TYPE", "CHANNEL", "DETAILS");
    events.forEach(event -> table.row(cells(event, assets).toArray(String[]::new)));
    print(table);
  }

  private static String line(StoredEvent event, Assets assets) {
    return "%6s  %s  %-20s  %-12s  %s".formatted(cells(event, assets).toArray()).stripTrailing();
  }

  private static List<String> cells(StoredEvent event, Assets assets) {
    EventView view = EventView.of(event.data(), assets);
    return List.of(
        event.cursor().toString(),
        event.time().truncatedTo(ChronoUnit.SECONDS).toString(),
        event.type(),
        view.channel(),
        view.details());
  }
}
