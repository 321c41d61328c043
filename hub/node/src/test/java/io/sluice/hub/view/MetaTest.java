package io.sluice.hub.view;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MetaTest {
  @Test
  void metadataTooDeepToWriteInAnAnswerIsShownAsText() {
    String deep = "{\"a\":" + "[".repeat(998) + "]".repeat(998) + "}";

    assertThat(Meta.parse(deep).get("text").asText()).isEqualTo(deep);
    assertThat(Meta.parse("{\"a\":[[1]]}").at("/a/0/0").asInt()).isEqualTo(1);
  }
}
