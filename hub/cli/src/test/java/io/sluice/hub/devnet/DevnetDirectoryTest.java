package io.sluice.hub.devnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DevnetDirectoryTest {
  @TempDir Path directory;

  @Test
  void filesThatAreNotADevnetsAreNeverReplaced() throws IOException {
    Path source =
        Files.writeString(
            Files.createDirectory(directory.resolve("hub")).resolve("pom.xml"), "mine");

    assertThatThrownBy(() -> Devnet.start(directory, DevnetPlan.DEFAULT))
        .hasMessageContaining("hub is not a devnet's");

    assertThat(source).hasContent("mine");
    assertThat(directory.toFile().list()).containsExactly("hub");
    assertThatThrownBy(() -> Devnet.in(directory)).hasMessageContaining("there is no devnet in");
  }

  @Test
  void aRecordedPidThatAnotherProcessNowHasIsLeftAlone() throws Exception {
    DevnetDirectory files = DevnetDirectory.claim(directory, Devnet.NODES);
    files.lock().close();
    Process stranger = new ProcessBuilder("cat").start();
    try {
      Files.writeString(files.pidFile(Devnet.HUB), stranger.pid() + "\n");
      Devnet devnet = Devnet.in(directory);

      assertThat(devnet.isAnyRunning()).isFalse();
      devnet.close();

      assertThat(stranger.isAlive()).isTrue();
    } finally {
      stranger.destroyForcibly();
    }
  }

  @Test
  void aStartThatFailsNamesTheNodeAndLeavesNothingRunning() {
    DevnetPlan broken = DevnetPlan.DEFAULT.withJavaOptions(List.of("-XX:+NoSuchOption"));

    assertThatThrownBy(() -> Devnet.start(directory, broken))
        .hasMessageContaining("hub did not start")
        .hasMessageContaining("hub.log");

    assertThat(directory.resolve("hub.log")).content().contains("NoSuchOption");
    assertThat(directory.resolve("anvil.pid")).exists();
    assertThat(Devnet.in(directory).isAnyRunning()).isFalse();
  }
}
