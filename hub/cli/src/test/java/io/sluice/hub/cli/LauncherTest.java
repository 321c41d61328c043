package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.devnet.JavaOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launcher in a scratch checkout, where `mvn` and `java` only record their calls. */
class LauncherTest {
  @TempDir Path scratch;
  private final Map<String, String> environment = new HashMap<>(System.getenv());
  private Path checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = scratch.toRealPath().resolve("a checkout");
    script(
        checkout.resolve("sluice"),
        Files.readString(Path.of(System.getProperty("sluice.checkout"), "sluice")));
    script(
        checkout.resolve("scripts/launch.sh"),
        Files.readString(Path.of(System.getProperty("sluice.checkout"), "scripts/launch.sh")));
    script(checkout.resolve("hub/node/src/main/Source.java"), "");
    Files.createSymbolicLink(scratch.resolve("link"), checkout.resolve("sluice"));
    script(
        scratch.resolve("bin/mvn"),
        """
        #!/bin/sh
        echo build >> builds
        [ ! -e broken ] || { echo '[ERROR] it broke'; exit 1; }
        mkdir -p node_modules protocol/target hub/release/target
        touch protocol/target/sluice-protocol.jar hub/release/target/sluice-hub.jar
        printf %s "$(pwd -P)/protocol/target/sluice-protocol.jar" > hub/release/target/classpath
        """);
    script(
        scratch.resolve("bin/java"),
        """
        #!/bin/sh
        [ "$1" != -version ] || exec echo 'openjdk version "17.0.1"'
        printf '<%s>' $$ "$@"
        """);
  }

  @Test
  void twoAtOnceBuildOnceAndBecomeTheJvm() throws Exception {
    for (Process launcher : List.of(launch("invoice", "a  *"), launch("invoice", "a  *"))) {
      assertThat(finish(launcher).succeeded())
          .startsWith("<" + launcher.pid() + ">")
          .contains("<-Dsluice.checkout=" + checkout + ">")
          .endsWith("<io.sluice.hub.cli.Main><invoice><a  *>");
    }
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void buildsAgainOnlyAfterAChange() throws Exception {
    finish(launch("info")).succeeded();
    Outcome unchanged = finish(launch("--home", "info", "run"));
    assertThat(unchanged.err()).isEmpty();
    assertThat(unchanged.out()).doesNotContain("TieredStopAtLevel");

    Files.setLastModifiedTime(
        checkout.resolve("hub/node/src/main/Source.java"),
        FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(finish(launch("info")).err()).contains("Building");
    assertThat(builds()).isEqualTo(2);
  }

  @Test
  void aNodeUsesTheBuildsClassArchiveOnlyWhileThatIsFresh() throws Exception {
    finish(launch("info")).succeeded();
    Path archive = Files.createFile(checkout.resolve("hub/release/target/classes.jsa"));

    Files.setLastModifiedTime(archive, FileTime.from(Instant.now().plusSeconds(60)));
    assertThat(finish(launch("run")).out()).contains("<-XX:SharedArchiveFile=" + archive + ">");

    Files.setLastModifiedTime(archive, FileTime.from(Instant.EPOCH));
    assertThat(finish(launch("run")).succeeded()).doesNotContain("SharedArchiveFile");
  }

  @Test
  void aDevnetsNodesGetTheOptionsOfAnyNode() throws Exception {
    for (String given : List.of("", "-Xmx1g  -XX:+UseG1GC")) {
      environment.put("SLUICE_JAVA_OPTS", given);
      assertThat(finish(launch("run")).succeeded().split("><"))
          .filteredOn(word -> word.matches("-X(?!X:\\+ExitOn|X:SharedArchive|log:cds).*"))
          .containsExactlyElementsOf(JavaOptions.ofNode(environment));
    }
  }

  @Test
  void aFailedBuildShowsWhyAndAKilledOneBlocksNobody() throws Exception {
    Process ended = new ProcessBuilder("true").start();
    ended.waitFor();
    Path lock = Files.createDirectory(checkout.resolve("target")).resolve("launcher.lock");
    Files.createSymbolicLink(lock, Path.of(Long.toString(ended.pid())));
    Files.createFile(checkout.resolve("broken"));

    finish(launch("info")).failed(1, "it broke");
    assertThat(Files.isSymbolicLink(lock)).isFalse();
  }

  private Process launch(String... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("./link").directory(scratch.toFile());
    builder.command().addAll(List.of(arguments));
    builder.environment().putAll(environment);
    builder.environment().put("JAVA_HOME", scratch.toString());
    builder.environment().put("PATH", scratch.resolve("bin") + ":" + System.getenv("PATH"));
    return builder.start();
  }

  private static Outcome finish(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Outcome(process.waitFor(), out, err);
  }

  private int builds() throws IOException {
    return Files.readAllLines(checkout.resolve("builds")).size();
  }

  private static void script(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.setPosixFilePermissions(
        Files.writeString(file, text), PosixFilePermissions.fromString("rwx------"));
  }
}
