package io.sluice.persistence.database;

import java.nio.file.Path;

/** The databases that the same tests run against. */
public enum Engine {
  H2,
  POSTGRESQL;

  /** Makes a database for the directory, and gives what {@link Database#connect} needs. */
  public DatabaseUrl createIn(Path directory) {
    if (this == H2) {
      Database.create(directory).close();
      return null;
    }
    DatabaseUrl url = ReusedDatabases.take();
    PostgresSetup.create(directory, url);
    return url;
  }

  /** Lets a later test have what {@link #createIn} gave. The database must be closed. */
  public void release(DatabaseUrl url) {
    if (this == POSTGRESQL) {
      ReusedDatabases.giveBack(url);
    }
  }
}
