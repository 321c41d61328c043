package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.Durations;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A channel as the API gives it, seen from this node's side. */
record ChannelView(JsonNode json, NodeClient node) {
  static final String NAMING =
      "the start of its id or of its counterparty's address; not needed if there is only one";

  private static final int SHORT_ID_CHARACTERS = 12;
  private static final int MOST_SHOWN = 5;

  static Stream<ChannelView> all(NodeClient node) {
    return node.list("chan_getChannelStates", RpcClient.params(), "channelAddress")
        .map(json -> new ChannelView(json, node));
  }

  /** Finds the one channel that a name fits. A closed channel answers only to its id. */
  static ChannelView named(Optional<String> name, NodeClient node) {
    String typed = name.orElse("0x").toLowerCase(Locale.ROOT);
    String prefix = typed.startsWith("0x") ? typed : "0x" + typed;
    if (prefix.matches("0x[0-9a-f]{64}")) {
      return withId(prefix, node);
    }
    if (name.isPresent() && prefix.equals("0x")) {
      // An empty variable in a script must not pick whichever channel there is.
      throw Reason.UNKNOWN_CHANNEL.exception("the channel's name is empty");
    }
    List<String> matches =
        node.findChannels(RpcClient.params().put("prefix", prefix))
            .filter(
                row ->
                    !row.path("status").asText().equals("closed")
                        || (name.isPresent()
                            && row.path("channelAddress").asText().startsWith(prefix)))
            .map(row -> row.path("channelAddress").asText())
            .limit(MOST_SHOWN)
            .toList();
    if (matches.isEmpty()) {
      throw Reason.UNKNOWN_CHANNEL.exception(
          name.map(text -> "no channel fits " + text + ": see `sluice channels`")
              .orElse("the node has no open channel: open one with `sluice open`"));
    }
    if (matches.size() > 1) {
      throw new CommandFailure(
          "several channels fit; name one, such as "
              + matches.stream()
                  .map(id -> id.substring(0, SHORT_ID_CHARACTERS))
                  .collect(Collectors.joining(" or ")));
    }
    return withId(matches.get(0), node);
  }

  static ChannelView withId(String id, NodeClient node) {
    ObjectNode params = RpcClient.params().put("channelAddress", id);
    return new ChannelView(node.call("chan_getChannelState", params), node);
  }

  /** Calls a method on this channel that answers with the channel's new state. */
  ChannelView call(String method, ObjectNode params) {
    return new ChannelView(node.call(method, params.put("channelAddress", id())), node);
  }

  /** The same for a method that answers only once the chain has confirmed. */
  ChannelView callAndWait(Subcommand command, String method, ObjectNode params) {
    return new ChainWait(command, node, chainId()).during(() -> call(method, params));
  }

  String id() {
    return json.path("channelAddress").asText();
  }

  String shortId() {
    return id().substring(0, SHORT_ID_CHARACTERS);
  }

  long chainId() {
    return json.path("chainId").asLong();
  }

  String status() {
    return json.path("status").asText();
  }

  boolean isClosed() {
    return status().equals("closed");
  }

  String disputeTimeout() {
    return Durations.format(Duration.ofSeconds(json.path("timeout").asLong()));
  }

  String counterparty() {
    return json.path(ourSide() == 0 ? "bob" : "alice").asText();
  }

  /** This node's place in every pair: 0 for Alice, 1 for Bob. */
  int ourSide() {
    return json.path("alice").asText().equalsIgnoreCase(node.address()) ? 0 : 1;
  }

  static Table table(List<ChannelView> channels) {
    Table table =
        new Table(
            "CHANNEL",
            "CHAIN",
            "COUNTERPARTY",
            "STATUS",
            "OURS",
            "THEIRS",
            "LOCKED",
            "UNCONFIRMED");
    channels.forEach(channel -> channel.addRowsTo(table));
    return table;
  }

  Table payouts() {
    Assets assets = node.assets();
    Table table = new Table("PAYOUT", "TO", "AMOUNT");
    for (JsonNode payout : json.path("payouts")) {
      for (int side : List.of(ourSide(), 1 - ourSide())) {
        table.row(
            side == ourSide() ? "ours" : "theirs",
            payout.path("to").path(side).asText()
                + (payout.path("credited").path(side).asBoolean()
                    ? SettlementsCommand.CREDITED
                    : ""),
            assets.format(
                chainId(), payout.path("assetId").asText(), payout.path("amount").path(side)));
      }
    }
    return table;
  }

  private void addRowsTo(Table table) {
    List<String> names = List.of(shortId(), Long.toString(chainId()), counterparty(), status());
    int assetCount = isClosed() ? 0 : json.path("assetIds").size();
    if (assetCount == 0) {
      table.row(names.toArray(String[]::new));
    }
    for (int i = 0; i < assetCount; i++) {
      Stream<String> left = i == 0 ? names.stream() : names.stream().map(name -> "");
      table.row(Stream.concat(left, amountsOf(i)).toArray(String[]::new));
    }
  }

  private Stream<String> amountsOf(int asset) {
    JsonNode spendable = json.path("balances").path(asset).path("amount");
    String assetId = json.path("assetIds").path(asset).asText();
    return Stream.of(
            spendable.path(ourSide()),
            spendable.path(1 - ourSide()),
            json.path("locked").path(asset),
            json.path("unconfirmedDeposits").path(asset).path(ourSide()))
        .map(amount -> node.assets().format(chainId(), assetId, amount));
  }
}
