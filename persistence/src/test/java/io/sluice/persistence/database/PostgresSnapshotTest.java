package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TestPostgres;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PostgresSnapshotTest {
  @Test
  void aSnapshotFitsUntilAMigrationChangesATable(@TempDir Path directory) {
    DatabaseUrl url = TestPostgres.shared().newDatabase();
    PostgresSetup.create(directory, url);
    PostgresSnapshot.save(url);
    assertThat(PostgresSnapshot.fits(url)).isTrue();
    PostgresSnapshot.restore(url);

    TestPostgres.run(url, "ALTER TABLE income ADD COLUMN later INT");
    assertThat(PostgresSnapshot.fits(url)).isFalse();
  }
}
