package io.sluice.hub.chain.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RevertsTest {
  @Test
  void everyErrorOfTheCompiledLedgerHasItsName() throws IOException {
    Path abi = Path.of("..", "target", "generated-sources", "contracts", "Ledger.abi");
    List<JsonNode> errors =
        new ObjectMapper()
            .readTree(abi.toFile())
            .valueStream()
            .filter(entry -> entry.path("type").asText().equals("error"))
            .toList();

    assertThat(errors)
        .isNotEmpty()
        .allSatisfy(
            error -> {
              String name = error.path("name").asText();
              String signature =
                  error
                      .path("inputs")
                      .valueStream()
                      .map(input -> input.path("type").asText())
                      .collect(Collectors.joining(",", name + "(", ")"));
              assertThat(Reverts.nameOf(Bytes.of(Hashes.keccak(signature).toBytes())))
                  .contains(name);
            });
  }
}
