package io.sluice.it.bench;

import io.sluice.persistence.database.DatabaseUrl;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jdbi.v3.core.Jdbi;

/** A real PostgreSQL server, with fsync and synchronous commits. */
record BenchPostgres(EmbeddedPostgres server) implements AutoCloseable {
  static BenchPostgres start(Path directory) throws IOException {
    return new BenchPostgres(
        EmbeddedPostgres.builder()
            .setDataDirectory(directory)
            .setCleanDataDirectory(false)
            .setPGStartupWait(Duration.ofMinutes(2))
            .setServerConfig("unix_socket_directories", "")
            .setServerConfig("fsync", "on")
            .setServerConfig("synchronous_commit", "on")
            .start());
  }

  DatabaseUrl url() {
    return DatabaseUrl.parse(
        "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres?user=postgres");
  }

  long bytes() {
    return Jdbi.create(url().withPassword())
        .withHandle(
            handle ->
                handle
                    .select("SELECT pg_database_size(current_database())")
                    .mapTo(long.class)
                    .one());
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
