package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The Chromium or Chrome on the PATH. */
final class Browser {
  private static final String NEEDED = "This test needs Chromium or Chrome on the PATH";

  private Browser() {}

  /** Skips the test if there is none. */
  static String path() {
    return find().orElseGet(() -> Assumptions.abort(NEEDED));
  }

  static Optional<String> find() {
    Optional<String> browser =
        Stream.of("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
            .flatMap(
                name ->
                    Stream.of(System.getenv("PATH").split(":"))
                        .map(folder -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .map(Path::toString)
            .findFirst();
    if (browser.isEmpty()) {
      assertThat(Boolean.getBoolean("sluice.requireBrowser")).as(NEEDED).isFalse();
      System.err.println(NEEDED + ", and is skipped.");
    }
    return browser;
  }
}
