package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What tests ask of a node's books. */
final class BookChecks {
  private BookChecks() {}

  /** Waits until all is confirmed, and the entries equal the channels. */
  static void awaitBalanced(TestNode node) {
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(node.call("books_get").get("balances"))
                    .map(
                        row ->
                            Stream.of("pending", "difference", "inTransit")
                                .map(field -> row.get(field).asText())
                                .toList())
                    .containsOnly(List.of("false", "0", "0")));
  }

  /** Those of one kind, each as {@code credit>debit amount}. */
  static List<String> entries(TestNode node, String kind) {
    return entries(node).stream()
        .filter(entry -> entry.get("kind").asText().equals(kind))
        .map(
            entry ->
                entry.get("credit").asText()
                    + ">"
                    + entry.get("debit").asText()
                    + " "
                    + entry.get("amount").asText())
        .toList();
  }

  /** In small pages, so that the cursor is tested too. */
  static List<JsonNode> entries(TestNode node) {
    JsonNode page = node.call("books_listEntries", "limit", 7);
    List<JsonNode> all = new ArrayList<>(page.get("entries").valueStream().toList());
    while (page.has("cursor")) {
      page = node.call("books_listEntries", "limit", 7, "after", page.get("cursor"));
      page.get("entries").forEach(all::add);
    }
    return all;
  }
}
