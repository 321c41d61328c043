package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.refusalOf;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class H2InternalsTest {
  @Test
  void anotherVersionOfH2IsRefusedByName() {
    assertThat(refusalOf(() -> new H2Internals("2.3.232")))
        .hasMessageContainingAll("H2 2.3.232", "com.h2database:h2:" + H2Internals.TESTED_VERSION);
  }
}
