package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.home.RunningNode;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The running node of a home, as the commands see it. */
final class NodeClient {
  static final int PAGE_SIZE = 1_000;

  private final Path home;
  private final URI url;
  private final RpcClient rpc;
  private final JsonNode info;

  NodeClient(Path home) {
    this(home, new TokenFileOption().token(home));
  }

  NodeClient(Path home, String token) {
    this.home = home;
    this.url = RunningNode.in(home).orElseThrow(() -> notRunning(home)).apiUrl();
    this.rpc = new RpcClient(url, token);
    try {
      this.info = rpc.call("node_info");
    } catch (UncheckedIOException e) {
      throw notRunning(home);
    }
  }

  JsonNode call(String method, JsonNode params) {
    try {
      return rpc.call(method, params);
    } catch (UncheckedIOException e) {
      throw e.getCause() instanceof ConnectException
          ? notRunning(home)
          : new CommandFailure("the node stopped answering, but may have acted");
    }
  }

  /** All the items of a paged list, fetched as far as they are read. */
  Stream<JsonNode> list(String method, ObjectNode filter, String cursorField) {
    return pages(params -> call(method, params), filter, cursorField);
  }

  /** The channels that fit, as {@code chan_list} gives them. */
  Stream<JsonNode> findChannels(ObjectNode filter) {
    return pages(params -> call("chan_list", params).path("channels"), filter, "channelAddress");
  }

  private static Stream<JsonNode> pages(
      UnaryOperator<JsonNode> fetch, ObjectNode filter, String cursorField) {
    ObjectNode first = filter.deepCopy().put("limit", PAGE_SIZE);
    UnaryOperator<JsonNode> next =
        page ->
            page.size() < PAGE_SIZE
                ? first.arrayNode()
                : fetch.apply(
                    first.deepCopy().set("after", page.path(PAGE_SIZE - 1).get(cursorField)));
    return Stream.iterate(fetch.apply(first), page -> !page.isEmpty(), next)
        .flatMap(JsonNode::valueStream);
  }

  URI url() {
    return url;
  }

  JsonNode info() {
    return info;
  }

  String address() {
    return info.path("address").asText();
  }

  Assets assets() {
    return new Assets(info.path("chains"));
  }

  private static CommandFailure notRunning(Path home) {
    return new CommandFailure(
        "the node in " + home + " is not running: start it with `sluice run`");
  }
}
