package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.stream.StreamInfo;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.json.Json;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "streams", description = "List metered streams, or show or close one.")
final class StreamsCommand extends DataCommand {
  private static final int SHORT_ID_CHARACTERS = 12;

  @Parameters(
      arity = "0..1",
      paramLabel = "STREAM",
      description = "Only this one: any unique start of its id.")
  private @Nullable String name;

  @Option(names = "--status", paramLabel = "STATUS", description = "open or closed.")
  private StreamInfo.@Nullable Status status;

  @Option(
      names = "--limit",
      paramLabel = "COUNT",
      description = "How many of the newest to show. Default: ${DEFAULT-VALUE}.")
  private int limit = 50;

  @Option(
      names = "--close",
      description = "Close the stream, and wait for its last bill to be paid.")
  private boolean close;

  @Override
  public void run() {
    if (limit < 1 || (close && name == null)) {
      throw wrongUsage(limit < 1 ? "--limit must be 1 or more" : "name the stream to close");
    }
    NodeClient node = new NodeClient(home());
    Stream<JsonNode> all =
        node.list(
            "stream_list",
            RpcClient.params().put("status", status == null ? null : Json.word(status)),
            "streamId");
    if (name == null) {
      List<JsonNode> streams = all.limit(limit).toList();
      report(streams, () -> show(streams, node.assets()));
      return;
    }
    JsonNode stream =
        node.call(
            close ? "stream_close" : "stream_get",
            RpcClient.params().set("streamId", idOf(name, all)));
    report(stream, () -> show(List.of(stream), node.assets()));
  }

  private static JsonNode idOf(String start, Stream<JsonNode> all) {
    String prefix = "0x" + start.strip().toLowerCase(Locale.ROOT).replaceFirst("^0x", "");
    List<JsonNode> ids =
        all.map(stream -> stream.path("streamId"))
            .filter(id -> id.asText().startsWith(prefix))
            .limit(2)
            .toList();
    if (ids.size() != 1) {
      throw new CommandFailure(
          (ids.isEmpty() ? "no stream's id starts with " : "several streams' ids start with ")
              + start);
    }
    return ids.get(0);
  }

  private void show(List<JsonNode> streams, Assets assets) {
    if (streams.isEmpty()) {
      print("No streams.");
      return;
    }
    Table table =
        new Table("STREAM", "ROLE", "WITH", "STATUS", "SECONDS", "BYTES", "BILLED", "PAID", "MEMO");
    streams.forEach(
        stream ->
            table.row(
                stream.path("streamId").asText().substring(0, SHORT_ID_CHARACTERS),
                stream.path("role").asText(),
                stream.path("counterparty").asText(),
                stream.has("closeReason")
                    ? "closed (" + stream.path("closeReason").asText() + ")"
                    : "open",
                stream.path("seconds").asText(),
                stream.path("bytes").asText(),
                assets.format(stream, "billed"),
                assets.format(stream, "paid"),
                stream.path("memo").asText()));
    print(table);
  }
}
