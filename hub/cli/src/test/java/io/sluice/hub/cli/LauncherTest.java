package io.sluice.hub.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sluice.hub.devnet.JavaOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launcher in a scratch checkout, where `mvn` and `java` only record their calls. */
class LauncherTest {
  private static final String ARCHIVE = "<-XX:SharedArchiveFile=";
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir Path scratch;
  private final Map<String, String> environment = new HashMap<>(System.getenv());
  private Path checkout;

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout = scratch.toRealPath().resolve("a checkout");
    Path source = Path.of(System.getProperty("sluice.checkout"));
    for (String name : List.of("sluice", "scripts/launch.sh", "scripts/archive-classes.sh")) {
      script(checkout.resolve(name), Files.readString(source.resolve(name)));
    }
    Files.copy(
        source.resolve("scripts/classes.txt.gz"), checkout.resolve("scripts/classes.txt.gz"));
    // Only the tests of the archive let a launcher leave work behind.
    environment.put("JDK_JAVA_OPTIONS", "-Xshare:off");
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
        if [ "$1" = -Xshare:dump ]; then
          echo dump >> dumps
          while [ -e slow ]; do sleep 0.05; done
          for word; do
            case $word in -XX:SharedArchiveFile=*) echo classes > "${word#*=}" ;; esac
          done
          exec test ! -e full-disk
        fi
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
  void noStartWaitsForTheClassArchiveAndLaunchersThatRaceMakeItOnce() throws Exception {
    environment.remove("JDK_JAVA_OPTIONS");
    Path slow = Files.createFile(scratch.resolve("slow"));
    for (Process launcher : List.of(launch("run"), launch("info"))) {
      assertThat(finish(launcher).succeeded()).doesNotContain(ARCHIVE);
    }
    await().atMost(PATIENCE).until(() -> Files.exists(scratch.resolve("dumps")));
    Process waiting = launch("archive-classes");
    Files.delete(slow);
    finish(waiting).succeeded();

    for (String command : List.of("run", "watchtower", "paywall", "demo", "info")) {
      assertThat(finish(launch(command)).succeeded()).contains(ARCHIVE);
    }
    assertThat(scratch.resolve("dumps")).hasContent("dump");
    await().atMost(PATIENCE).until(() -> !isArchiving());
  }

  @Test
  void anotherJvmOrJarGetsANewClassArchiveInPlaceOfTheOld() throws Exception {
    finish(launch("archive-classes")).succeeded();
    for (String changed : List.of("bin/java", "a checkout/protocol/target/sluice-protocol.jar")) {
      Files.writeString(scratch.resolve(changed), "# new\n", StandardOpenOption.APPEND);
      assertThat(finish(launch("run")).succeeded()).doesNotContain(ARCHIVE);

      finish(launch("archive-classes")).succeeded();
      assertThat(finish(launch("run")).succeeded()).contains(ARCHIVE);
    }
    assertThat(checkout.resolve("hub/release/target").toFile().list())
        .filteredOn(name -> name.startsWith("classes") && !name.equals("classes.log"))
        .hasSize(1);
  }

  @Test
  void aClassArchiveThatFailedIsNotUsedAndIsTriedAgainOnlyOnRequest() throws Exception {
    Path fault = Files.createFile(scratch.resolve("full-disk"));
    finish(launch("archive-classes")).failed(1, "classes.log says why");
    Files.delete(fault);

    environment.remove("JDK_JAVA_OPTIONS");
    assertThat(finish(launch("run")).succeeded()).doesNotContain(ARCHIVE);
    assertThat(isArchiving()).isFalse();
    assertThat(scratch.resolve("dumps")).hasContent("dump");

    Files.createSymbolicLink(checkout.resolve("hub/release/target/classes.lock"), endedProcess());
    finish(launch("archive-classes")).succeeded();
    assertThat(finish(launch("run")).succeeded()).contains(ARCHIVE);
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
    Path lock = Files.createDirectory(checkout.resolve("target")).resolve("launcher.lock");
    Files.createSymbolicLink(lock, endedProcess());
    Files.createFile(checkout.resolve("broken"));

    finish(launch("info")).failed(1, "it broke");
    assertThat(Files.isSymbolicLink(lock)).isFalse();
  }

  /** What a lock links to when its holder was killed. */
  private static Path endedProcess() throws Exception {
    Process ended = new ProcessBuilder("true").start();
    ended.waitFor();
    return Path.of(Long.toString(ended.pid()));
  }

  private boolean isArchiving() {
    String script = checkout.resolve("scripts/archive-classes.sh").toString();
    return ProcessHandle.allProcesses()
        .anyMatch(process -> process.info().commandLine().orElse("").contains(script));
  }

  private Process launch(String... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("./link").directory(scratch.toFile());
    builder.command().addAll(List.of(arguments));
    builder.environment().clear();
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
