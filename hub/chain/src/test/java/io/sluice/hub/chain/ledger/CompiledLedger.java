package io.sluice.hub.chain.ledger;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;

/** The ABI file that the build writes. */
final class CompiledLedger {
  private static final Path ABI =
      Path.of("..", "target", "generated-sources", "contracts", "Ledger.abi");

  private CompiledLedger() {}

  /** The kind is "event" or "error". A signature reads like {@code Panic(uint256)}. */
  static List<String> signaturesOf(String kind) throws IOException {
    return new ObjectMapper()
        .readTree(ABI.toFile())
        .valueStream()
        .filter(entry -> entry.path("type").asText().equals(kind))
        .map(entry -> entry.path("name").asText() + tuple(entry.path("inputs")))
        .toList();
  }

  private static String tuple(JsonNode members) {
    return members
        .valueStream()
        .map(
            member ->
                member.path("type").asText().replace("tuple", tuple(member.path("components"))))
        .collect(Collectors.joining(",", "(", ")"));
  }
}
