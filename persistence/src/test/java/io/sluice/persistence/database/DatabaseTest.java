package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseTest {
  @TempDir Path directory;

  @Test
  void aWriteIsThereAfterReopening() {
    try (Database database = Database.create(directory)) {
      database.write(h -> h.execute("CREATE TABLE note (id BIGINT, body BYTEA)")).join();
      database.write(h -> h.execute("INSERT INTO note VALUES (1, ?)", new byte[3])).join();
    }
    try (Database database = Database.open(directory)) {
      assertThat(database.read(h -> h.select("SELECT id FROM note").mapTo(long.class).one()).join())
          .isEqualTo(1);
    }
  }
}
