package io.sluice.hub.home;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.handler.ssl.OpenSsl;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class NativeLibrariesTest {
  private static final String NO_WRITES = "ulimit -f 0";
  private static final byte[] CONTENT = {1, 2, 3};

  @TempDir Path scratch;
  private Path cache;
  private Path temporary;

  /** Loads both libraries, signs, and ends as a killed process does: with no clean-up. */
  static final class Start {
    public static void main(String[] arguments) throws IOException {
      NativeLibraries.loadTls();
      System.out.println(new PrivateKey(Hashes.keccak("a key")).address());
      System.out.println("native " + PrivateKey.signsNatively() + " " + OpenSsl.isAvailable());
      System.out.println(Files.readString(Path.of("/proc/self/maps")));
      Runtime.getRuntime().halt(0);
    }
  }

  @BeforeEach
  void makeDirectories() throws IOException {
    cache = scratch.resolve("cache");
    temporary = Files.createDirectory(scratch.resolve("temporary"));
  }

  @Test
  void onlyTheFirstStartUnpacksAndAKilledOneLeavesNothing() throws Exception {
    assertThat(start(":")).contains("native true true").doesNotContain(temporary.toString());
    List<Path> kept = filesIn(cache);

    assertThat(start(NO_WRITES)).contains("native true true");

    assertThat(filesIn(cache)).isEqualTo(kept);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void whileWritesFailTheCauseIsNamedAndJavaSigns() throws Exception {
    assertThat(start(NO_WRITES))
        .contains("File too large", "Free some disk space", "native false")
        .contains(new PrivateKey(Hashes.keccak("a key")).address().toString())
        .doesNotContain("UnsatisfiedLinkError");

    assertThat(temporary).isEmptyDirectory();
    assertThat(filesIn(cache)).allMatch(file -> file.endsWith("lock"));
  }

  @Test
  void aCacheThatOthersCanWriteIsPassedOver() throws Exception {
    allowAll(Files.createDirectory(cache));

    assertThat(start(":")).contains("native true true").doesNotContain(cache.toString());
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void aChangedOrOpenCopyIsReplaced() throws IOException {
    LibraryCache libraries = new LibraryCache(cache);
    Path file = libraries.fileOf("library", CONTENT);

    Files.write(file, new byte[] {3, 2, 1});
    assertThat(libraries.fileOf("library", CONTENT)).hasBinaryContent(CONTENT);

    allowAll(file);
    assertThat(Files.getPosixFilePermissions(libraries.fileOf("library", CONTENT)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));

    allowAll(file.getParent());
    assertThatThrownBy(() -> libraries.fileOf("library", CONTENT))
        .hasMessageContaining("another user can change");
  }

  private String start(String limit) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
                "sh",
                "-c",
                limit + "; exec \"$@\"",
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData",
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                Start.class.getName())
            .redirectErrorStream(true);
    builder.environment().put("XDG_CACHE_HOME", cache.toString());
    builder.environment().put("LC_ALL", "C");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static void allowAll(Path path) throws IOException {
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxrwxrwx"));
  }

  private static List<Path> filesIn(Path directory) throws IOException {
    try (Stream<Path> tree = Files.walk(directory)) {
      return tree.filter(Files::isRegularFile).sorted().toList();
    }
  }
}
