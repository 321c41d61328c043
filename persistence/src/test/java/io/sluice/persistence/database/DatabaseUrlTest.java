package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseUrlTest {
  @Test
  void itMayNameSeveralHostsAndPrintsNoParameter() {
    String location = "jdbc:postgresql://a.invalid:5432,[::1],b.invalid/sluice";
    DatabaseUrl url = DatabaseUrl.parse(location + "?user=me&password=s3cr3t%26&ssl");

    assertThat(url).hasToString(location);
    assertThat(url.withPassword()).contains("s3cr3t");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "postgres://me:s3cr3t@a.invalid/sluice",
        "jdbc:postgresql://me:s3cr3t@a.invalid/sluice",
        "jdbc:postgresql://a.invalid?password=s3cr3t",
        "jdbc:postgresql://[::1]:0,a.invalid/sluice?password=s3cr3t",
        "jdbc:postgresql://a.invalid:99999/sluice?password=s3cr3t",
        "jdbc:postgresql://a.invalid/sluice&password=s3cr3t",
        "jdbc:postgresql://a.invalid/sluice?user=me;password=s3cr3t",
        "jdbc:postgresql://a.invalid/sluice?password=%s3cr3t",
        "jdbc:h2:mem:s3cr3t"
      })
  void aMalformedOneIsNotQuoted(String text) {
    assertThatThrownBy(() -> DatabaseUrl.parse(text))
        .hasMessageStartingWith("expected jdbc:postgresql://")
        .hasMessageNotContaining("s3")
        .hasNoCause();
  }
}
