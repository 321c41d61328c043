package io.sluice.hub.devnet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class AnvilProgramTest {
  @Test
  void aReleaseFetchesTheAnvilThatTheTestsRun() throws IOException {
    JsonNode build =
        Json.reread(
            Files.readString(Path.of(System.getProperty("sluice.checkout"), "package.json")));
    assertThat(build.get("devDependencies").get("@foundry-rs/anvil").asText())
        .isEqualTo(AnvilProgram.VERSION);
  }
}
