package io.sluice.hub.json;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LockMetaTest {
  @Test
  void metadataTooDeepToWriteInAnAnswerIsShownAsText() {
    String deep = "{\"a\":" + "[".repeat(998) + "]".repeat(998) + "}";

    assertThat(LockMeta.parse(deep).get("text").asText()).isEqualTo(deep);
    assertThat(LockMeta.parse("{\"a\":[[1]]}").at("/a/0/0").asInt()).isEqualTo(1);
  }
}
