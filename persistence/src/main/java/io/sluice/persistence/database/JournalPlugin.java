package io.sluice.persistence.database;

import akka.actor.ActorSystem;
import akka.persistence.jdbc.db.SlickDatabase;
import akka.persistence.jdbc.db.SlickDatabaseProvider;
import akka.stream.Materializer;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.sluice.protocol.failure.Reason;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import slick.jdbc.JdbcBackend;
import slick.jdbc.JdbcProfile;

/**
 * Puts akka-persistence-jdbc on a {@link Database}. Its DAOs are replaced by ones that share the
 * database's group commit, so the plugin gets no connections of its own.
 */
public final class JournalPlugin implements SlickDatabaseProvider {
  private static final String DATABASE_ID = "sluice.database-id";

  /** Akka builds the DAOs by reflection, so they find their database by a name in the settings. */
  private static final Map<String, Database> OPEN_DATABASES = new ConcurrentHashMap<>();

  /** Called by Akka. */
  public JournalPlugin(ActorSystem system) {}

  static void register(String id, Database database) {
    OPEN_DATABASES.put(id, database);
  }

  static void unregister(String id) {
    OPEN_DATABASES.remove(id);
  }

  static Database databaseOf(Materializer materializer) {
    Database database =
        OPEN_DATABASES.get(materializer.system().settings().config().getString(DATABASE_ID));
    if (database == null) {
      throw Reason.STORAGE_FAILED.exception("The database is closed");
    }
    return database;
  }

  static Config config(String id) {
    return ConfigFactory.parseResources(JournalPlugin.class, "journal.conf")
        .withFallback(ConfigFactory.parseMap(Map.of(DATABASE_ID, id)));
  }

  @Override
  public SlickDatabase database(Config config) {
    return new SlickDatabase() {
      @Override
      public JdbcBackend.@Nullable DatabaseDef database() {
        return null;
      }

      @Override
      public @Nullable JdbcProfile profile() {
        return null;
      }

      @Override
      public boolean allowShutdown() {
        return false;
      }
    };
  }
}
