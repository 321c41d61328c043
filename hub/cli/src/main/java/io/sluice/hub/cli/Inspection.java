package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/** What {@code chan_inspect} gives, with the node's figures beside the contract's. */
record Inspection(ChannelView channel) {
  Table comparison() {
    Table table = new Table("", "NODE", "CHAIN", "");
    JsonNode ids = channel.json().path("assetIds");
    for (int asset = 0; asset < ids.size(); asset++) {
      for (String entry : List.of("deposited", "withdrawn")) {
        for (int side : sides()) {
          String pointer = "/" + entry + "/" + asset + "/" + side;
          String assetId = ids.path(asset).asText();
          compare(
              table,
              who(side) + " " + entry.replace("withdrawn", "withdrew"),
              view -> amount(assetId, view.at(pointer)));
        }
      }
      for (int side : sides()) {
        table.row(
            who(side) + " paid",
            amount(ids.path(asset).asText(), channel.json().path("paid").path(asset).path(side)),
            "off chain");
      }
    }
    for (int side : sides()) {
      table.row(
          who(side) + " signed version",
          channel.json().at("/node/versions/" + side).asText(),
          channel.json().at("/chain/versions/" + side).asText("off chain"));
    }
    compare(
        table,
        "Dispute ends",
        view ->
            view.has("disputeDeadline")
                ? Instant.ofEpochSecond(view.path("disputeDeadline").asLong()).toString()
                : "no dispute");
    compare(table, "Concluded", view -> view.path("concluded").asBoolean() ? "yes" : "no");
    return table;
  }

  Table locks() {
    Table table = new Table("LOCK", "DIRECTION", "AMOUNT", "EXPIRES");
    for (JsonNode lock : channel.json().path("transfers")) {
      table.row(
          lock.path("transferId").asText(),
          lock.path("initiator").asText().equals(channel.counterparty()) ? "received" : "sent",
          amount(lock.path("assetId").asText(), lock.path("amount")),
          Instant.ofEpochSecond(lock.at("/transferState/expiry").asLong()).toString());
    }
    return table;
  }

  private void compare(Table table, String label, Function<JsonNode, String> figure) {
    String ours = figure.apply(channel.json().path("node"));
    if (channel.json().has("chain")) {
      String theirs = figure.apply(channel.json().path("chain"));
      table.row(label, ours, theirs, ours.equals(theirs) ? "" : "differs");
    } else {
      table.row(label, ours, "unknown");
    }
  }

  private List<Integer> sides() {
    return List.of(channel.ourSide(), 1 - channel.ourSide());
  }

  private String who(int side) {
    return side == channel.ourSide() ? "We" : "They";
  }

  private String amount(String assetId, JsonNode units) {
    return channel.node().assets().format(channel.chainId(), assetId, units);
  }
}
