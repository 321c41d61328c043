package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that follows a release's docs keeps working, or the changelog says what to do. */
class ReleasedInterfacesIT {
  private static final String ADVICE =
      "What %s offered is gone or changed. Put it back, or name it in backticks, with the upgrade"
          + " step, in a list item under \"### Upgrading\" in CHANGELOG.md";

  @ParameterizedTest
  @MethodSource("io.sluice.it.release.Release#all")
  void theApiCommandsSettingsAndWireStay(Release release) throws Exception {
    List<Fact> released =
        Files.readAllLines(release.interfaces()).stream().map(Fact::parse).toList();
    assertThat(released)
        .extracting(Fact::name)
        .contains("pay_send", "sluice run", "role", "sluice.wire.Envelope");

    List<Fact> breaks = Breaks.between(released, Interfaces.facts(release.settings()));

    assertThat(Breaks.unannounced(breaks, Changelog.ofCheckout().namesSince(release)))
        .as(ADVICE, release)
        .isEmpty();
  }

  @Test
  void theJavaClassesStay() throws Exception {
    Release release = Release.newest();
    LibraryReport report;
    try (InputStream xml =
        Files.newInputStream(Release.CHECKOUT.resolve("it/target/japicmp/library.xml"))) {
      report = LibraryReport.read(xml);
    }
    assertThat(Path.of(report.oldJar()).toRealPath())
        .as("newest.release in it/pom.xml")
        .isEqualTo(release.library().toRealPath());
    assertThat(report.classes()).contains("io.sluice.Peer", "io.sluice.rpc.Layer");

    assertThat(Breaks.unannounced(report.breaks(), Changelog.ofCheckout().namesSince(release)))
        .as(ADVICE, release)
        .isEmpty();
  }
}
