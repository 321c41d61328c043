package io.sluice.it.bench;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/**
 * Where a run's hub keeps its data: in H2, or on a real server with fsync and synchronous commits.
 */
record HubDatabase(Path directory, @Nullable EmbeddedPostgres server) implements AutoCloseable {
  enum Kind {
    POSTGRESQL("PostgreSQL"),
    H2("H2");

    final String label;

    Kind(String label) {
      this.label = label;
    }
  }

  static HubDatabase start(Kind kind, Path directory) throws IOException {
    return new HubDatabase(
        directory,
        kind == Kind.H2
            ? null
            : EmbeddedPostgres.builder()
                .setDataDirectory(directory.resolve("postgres"))
                .setCleanDataDirectory(false)
                .setPGStartupWait(Duration.ofMinutes(2))
                .setServerConfig("unix_socket_directories", "")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .start());
  }

  Kind kind() {
    return server == null ? Kind.H2 : Kind.POSTGRESQL;
  }

  /** The hub's. Null for H2. */
  @Nullable DatabaseUrl url() {
    return server == null ? null : urlOf("postgres");
  }

  /** One of the same kind, beside the hub's. */
  Database newDatabase(String name) {
    Path files = directory.resolve(name);
    if (server == null) {
      return Database.create(files);
    }
    sql().useHandle(handle -> handle.execute("CREATE DATABASE " + name));
    PostgresSetup.create(files, urlOf(name));
    return Database.connect(files, urlOf(name));
  }

  /** The size of the hub's data with its indexes, and with the free space that pruning has left. */
  long bytes(Path hubHome) throws IOException {
    if (server != null) {
      return sql()
          .withHandle(
              handle ->
                  handle
                      .select("SELECT pg_database_size(current_database())")
                      .mapTo(long.class)
                      .one());
    }
    return embeddedBytes(hubHome);
  }

  /** The size of the files of a node's H2 database. */
  static long embeddedBytes(Path home) throws IOException {
    try (Stream<Path> files = Files.walk(embeddedIn(home))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  static Path embeddedIn(Path home) {
    return home.resolve("database");
  }

  List<ProcessHandle> processes() {
    return server == null
        ? List.of()
        : sql()
            .withHandle(
                handle ->
                    handle
                        .select("SELECT pid FROM pg_stat_activity")
                        .mapTo(long.class)
                        .list()
                        .stream()
                        .flatMap(pid -> ProcessHandle.of(pid).stream())
                        .toList());
  }

  @Override
  public void close() throws IOException {
    if (server != null) {
      server.close();
    }
  }

  private Jdbi sql() {
    return Jdbi.create(urlOf("postgres").withPassword());
  }

  private DatabaseUrl urlOf(String name) {
    return DatabaseUrl.parse(
        "jdbc:postgresql://127.0.0.1:%d/%s?user=postgres"
            .formatted(Objects.requireNonNull(server).getPort(), name));
  }
}
