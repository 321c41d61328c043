package io.sluice.hub.devnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DescriptionTest {
  private static final String FILE =
      """
      {"chains": [{"chainId": 31337, "rpcUrl": "http://127.0.0.1:1",
                   "ledger": "0x1111111111111111111111111111111111111111",
                   "token": "0x2222222222222222222222222222222222222222"}],
       "nodes": {"hub": {"address": "0x3333333333333333333333333333333333333333",
                         "rpcUrl": "http://127.0.0.1:2/rpc", "apiToken": "sluice_1",
                         "wire": "127.0.0.1:3", "home": "/a devnet/hub", "pid": 4}}}
      """;

  @TempDir Path directory;

  @Test
  void aFileIsWrittenAsItWasRead() throws IOException {
    assertThat(DevnetJson.toTree(read(FILE)).toString()).isEqualTo(Json.reread(FILE).toString());
  }

  @ParameterizedTest
  @CsvSource({"pid, other", "nodes, other", "0x3333, 0x33", "127.0.0.1:3, nowhere", "}}}, }"})
  void aDamagedFileIsNamed(String sound, String damaged) {
    assertThatThrownBy(() -> read(FILE.replace(sound, damaged)))
        .isInstanceOf(DevnetException.class)
        .hasMessageContaining("devnet.json is damaged");
  }

  private Description read(String text) throws IOException {
    return Description.read(Files.writeString(directory.resolve("devnet.json"), text));
  }
}
