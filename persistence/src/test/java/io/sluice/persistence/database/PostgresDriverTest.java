package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * That H2 works without the optional jars is shown by the processes of {@link ProcessFaultTest}.
 */
class PostgresDriverTest {
  static final String DRIVER_JAR = "postgresql-";
  static final String FLYWAY_JAR = "flyway-database-postgresql-";

  @ParameterizedTest
  @ValueSource(strings = {DRIVER_JAR, FLYWAY_JAR})
  @SuppressWarnings("unchecked")
  void aUrlWithoutAnOptionalJarNamesTheArtifactThatHasIt(String jar, @TempDir Path directory)
      throws Exception {
    List<URL> jars = new ArrayList<>();
    for (String entry : classPathWithout(jar)) {
      jars.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      for (Class<?> use : List.of(Create.class, Connect.class)) {
        Consumer<Path> isolated =
            (Consumer<Path>) loader.loadClass(use.getName()).getConstructor().newInstance();

        assertThatThrownBy(() -> isolated.accept(directory))
            .hasMessageContaining("io.sluice:sluice-hub");
      }
    }
    assertThat(directory).isEmptyDirectory();
  }

  /** This JVM's class path, less the jars whose names begin in these ways. */
  static List<String> classPathWithout(String... jars) {
    List<String> entries =
        new ArrayList<>(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
    assertThat(Stream.of(jars))
        .allMatch(jar -> entries.removeIf(entry -> new File(entry).getName().startsWith(jar)));
    return entries;
  }

  public static final class Create implements Consumer<Path> {
    @Override
    public void accept(Path directory) {
      PostgresSetup.create(directory, DatabaseUrl.parse("jdbc:postgresql://db.invalid/sluice"));
    }
  }

  public static final class Connect implements Consumer<Path> {
    @Override
    public void accept(Path directory) {
      Database.connect(directory, DatabaseUrl.parse("jdbc:postgresql://db.invalid/sluice"));
    }
  }
}
