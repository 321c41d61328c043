package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.home.PrivateFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The program of {@code scripts/record-release.sh}. */
final class RecordRelease {
  private static final Pattern PUBLIC_CLASS =
      Pattern.compile("io/sluice/(rpc/|api/(.+/)?)?[^/]+\\.class");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  private RecordRelease() {}

  /** Takes the release's commit, and a checkout of it that is built. */
  public static void main(String[] arguments) throws Exception {
    Path checkout = Path.of(arguments[1]);
    Build build = Build.in(checkout);
    String version = Build.outputOf(build.java("io.sluice.hub.cli.Main", "--version"));
    Release release = new Release(version.strip().substring("sluice ".length()));
    assertThat(release.settings())
        .as("write its configuration files first: see docs/internals/releases.md")
        .isNotEmptyDirectory();
    Files.writeString(release.commit(), arguments[0] + "\n");
    recordLibrary(build, release);
    recordInterfaces(checkout, build, release);
    for (Engine engine : Engine.values()) {
      Path scratch = Files.createTempDirectory("sluice-recording");
      System.err.println("Recording a network on " + engine + ", with its logs in " + scratch);
      NetworkRecorder.record(build, engine, scratch, release.network(engine));
      PrivateFiles.deleteTree(scratch);
    }
    System.out.println("Recorded " + release.directory());
  }

  private static void recordLibrary(Build build, Release release) throws IOException {
    try (ZipOutputStream library = new ZipOutputStream(Files.newOutputStream(release.library()))) {
      for (String file : build.classpath().split(File.pathSeparator, -1)) {
        try (JarFile jar = new JarFile(file)) {
          for (ZipEntry entry : jar.stream().toList()) {
            if (PUBLIC_CLASS.matcher(entry.getName()).matches()) {
              library.putNextEntry(new ZipEntry(entry.getName()));
              jar.getInputStream(entry).transferTo(library);
            }
          }
        }
      }
    }
  }

  private static void recordInterfaces(Path checkout, Build build, Release release)
      throws Exception {
    Path tests = Release.CHECKOUT.resolve("it/target/test-classes");
    Build withTests = new Build(build.name(), build.classpath() + File.pathSeparator + tests);
    String facts = Build.outputOf(withTests.java(Interfaces.class.getName(), release.settings()));
    assertThat(facts.lines().map(Fact::parse).map(Fact::name))
        .as(
            "the files in %s must give each setting a value that is not its default",
            release.settings())
        .containsAll(documentedSettings(checkout));
    Files.writeString(release.interfaces(), facts);
  }

  /** Those in the first column of the tables of settings. */
  private static List<String> documentedSettings(Path checkout) throws IOException {
    List<String> names =
        Files.readAllLines(checkout.resolve("docs/reference/configuration.md")).stream()
            .dropWhile(line -> !line.startsWith("| Setting |"))
            .filter(line -> line.startsWith("| `"))
            .flatMap(line -> CODE.matcher(line.substring(0, line.indexOf('|', 1))).results())
            .map(code -> code.group(1))
            .toList();
    assertThat(names).contains("role");
    return names;
  }
}
