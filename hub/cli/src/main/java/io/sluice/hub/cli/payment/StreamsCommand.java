package io.sluice.hub.cli.payment;

import io.sluice.api.Request;
import io.sluice.api.stream.CloseStream;
import io.sluice.api.stream.GetStream;
import io.sluice.api.stream.ListStreams;
import io.sluice.api.stream.StreamInfo;
import io.sluice.api.stream.StreamTerms;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.command.Listing;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.paste.ShortId;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "streams", description = "List metered streams, or show or close one.")
public final class StreamsCommand extends DataCommand {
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
    ListStreams first = new ListStreams().withStatus(status).withLimit(Request.MAX_PAGE);
    Stream<StreamInfo> all = node.list(first, last -> first.withAfter(last.streamId()));
    if (name == null) {
      Listing cut = new Listing();
      List<StreamInfo> streams = cut.atMost(limit, all).toList();
      report(streams, () -> show(streams, node.assets()));
      cut.noteIfCut(this, "raise --limit");
      return;
    }
    Bytes32 id = idOf(name, all);
    StreamInfo stream = node.call(close ? new CloseStream(id) : new GetStream(id));
    report(stream, () -> show(List.of(stream), node.assets()));
  }

  private static Bytes32 idOf(String start, Stream<StreamInfo> all) {
    ShortId shown = Errors.parse("stream", start, ShortId::ofHex);
    List<Bytes32> ids = all.map(StreamInfo::streamId).filter(shown::fitsHex).limit(2).toList();
    if (ids.size() != 1) {
      throw new CommandFailure(
          (ids.isEmpty() ? "no stream's id starts with " : "several streams' ids start with ")
              + start);
    }
    return ids.get(0);
  }

  private void show(List<StreamInfo> streams, Assets assets) {
    if (streams.isEmpty()) {
      print("No streams.");
      return;
    }
    Table table =
        new Table("STREAM", "ROLE", "WITH", "STATUS", "SECONDS", "BYTES", "BILLED", "PAID", "MEMO");
    for (StreamInfo stream : streams) {
      StreamTerms terms = stream.terms();
      StreamInfo.Ending ending = stream.closeReason();
      table.row(
          stream.streamId().toString().substring(0, SHORT_ID_CHARACTERS),
          ApiText.of(stream.role()),
          stream.counterparty().toString(),
          ending == null ? "open" : "closed (" + ApiText.of(ending) + ")",
          Long.toString(stream.seconds()),
          Long.toString(stream.bytes()),
          assets.format(terms.chainId(), terms.assetId(), stream.billed()),
          assets.format(terms.chainId(), terms.assetId(), stream.paid()),
          terms.memo());
    }
    print(table);
  }
}
