package io.sluice.hub.home;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.LinkedChain;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.join.JoinLink;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/** A node's directory, held by this process alone until it is closed. */
public final class Home implements AutoCloseable {
  static final String KEY = "key.json";
  static final String API_TOKEN = "api-token";
  static final String DATABASE = "database";

  private static final int MIN_TOKEN_CHARACTERS = 16;

  private final Path directory;
  private final HomeLock lock;

  private Home(Path directory, HomeLock lock) {
    this.directory = directory;
    this.lock = lock;
  }

  public static Path defaultDirectory() {
    String chosen = System.getenv("SLUICE_HOME");
    return chosen == null || chosen.isEmpty()
        ? Path.of(System.getProperty("user.home"), ".sluice")
        : Path.of(chosen);
  }

  /** Makes a new home, or leaves nothing behind. It never replaces a file. */
  public static void create(Path directory, NodeConfig config, Keystore key) {
    create(directory, ConfigFile.of(config), key);
  }

  /** With no key, it is for an application whose wallet signs. */
  public static void create(Path directory, ConfigFile file, @Nullable Keystore key) {
    create(directory, file, key, null);
  }

  /** With a link, the node joins its hub when it starts. */
  public static void create(
      Path directory, ConfigFile file, @Nullable Keystore key, @Nullable JoinLink link) {
    NodeConfig config = file.draft(); // Refuses settings that could not be read back.
    try {
      NewHome.create(directory.toAbsolutePath().normalize(), file, key, link);
      if (link != null
          && config.chains().stream()
              .allMatch(one -> LinkedChain.isLocal(one.ledger().chainId()))) {
        ShiftedClock.followDevnetOf(link.hub(), directory);
      }
    } catch (IOException e) {
      throw failed("cannot create the home " + directory, e);
    }
  }

  /** Fails if {@link #create} would find a node here already. */
  public static void requireVacant(Path directory) {
    for (String name : NewHome.CONTENTS) {
      if (Files.exists(directory.resolve(name))) {
        throw Reason.HOME_IN_USE.exception(
            directory + " already holds a node's " + name + ": choose another home with --home");
      }
    }
  }

  public static boolean exists(Path directory) {
    return !Files.notExists(directory.resolve(KEY)) || Files.exists(directory.resolve(API_TOKEN));
  }

  public static Path databaseIn(Path directory) {
    return directory.resolve(DATABASE);
  }

  public static void requireExisting(Path directory) {
    if (!exists(directory)) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "there is no node in " + directory + ": run `sluice init`, or name its home with --home");
    }
  }

  /** Fails if a process has the home open. */
  public static void requireIdle(Path directory) throws IOException {
    if (Files.exists(directory.resolve(HomeLock.FILE))) {
      HomeLock.acquire(directory).close();
    }
  }

  /** Whether another process seems to have the home open, as a node does while it starts. */
  public static boolean isHeldByAnother(Path directory) {
    return HomeLock.isHeldByAnother(directory);
  }

  public static Home open(Path directory) {
    requireExisting(directory);
    try {
      Home home = new Home(directory.toAbsolutePath().normalize(), HomeLock.acquire(directory));
      Files.deleteIfExists(directory.resolve(RunningNode.FILE));
      return home;
    } catch (IOException e) {
      throw failed("cannot open the home " + directory, e);
    }
  }

  /** For the clients of a node, which do not hold its home. */
  public static String apiTokenIn(Path directory) {
    Path file = directory.resolve(API_TOKEN);
    String token = TextFile.read(file, Reason.INVALID_CONFIGURATION).strip();
    if (token.length() < MIN_TOKEN_CHARACTERS || !token.matches("[!-~]+")) {
      throw Reason.INVALID_CONFIGURATION.exception(
          file + " must hold one word of at least " + MIN_TOKEN_CHARACTERS + " ASCII characters");
    }
    return token;
  }

  public Path directory() {
    return directory;
  }

  public Path databaseDirectory() {
    return databaseIn(directory);
  }

  /** The wall clock, unless the home is on a devnet. */
  public Clock clock() {
    Path link = directory.resolve(ShiftedClock.LINK);
    return Files.exists(link) ? new ShiftedClock(link) : Clock.systemUTC();
  }

  public String apiToken() {
    return apiTokenIn(directory);
  }

  public Keystore keystore() {
    if (Files.notExists(directory.resolve(KEY))) {
      throw Reason.INVALID_KEY.exception(
          directory
              + " has no "
              + KEY
              + ": put its copy back, or, if an application's wallet signs for this node, use the library");
    }
    return Keystore.read(directory.resolve(KEY));
  }

  public ConfigFile configFile() {
    return ConfigFile.read(directory.resolve(ConfigFile.NAME));
  }

  public void save(ConfigFile file) {
    file.draft(); // Refuses settings that could not be read back.
    write(ConfigFile.NAME, file.text());
  }

  public void save(JoinedHub progress) {
    write(JoinedHub.FILE, progress.text());
  }

  /** Moves the node's data to PostgreSQL, and names that database in the settings. */
  public PostgresSetup.Moved moveDatabase(DatabaseUrl url) {
    ConfigFile file = configFile();
    file.draft(); // Only a file that parses can be edited.
    ConfigFile next = file.withDatabase(url);
    if (!url.equals(next.draft().database())) {
      throw Reason.INVALID_CONFIGURATION.exception("take database.url out of the settings first");
    }
    PostgresSetup.Moved moved = PostgresSetup.move(databaseDirectory(), url);
    save(next);
    return moved;
  }

  /**
   * Tells the CLI and the devnet that the node is ready, and where. Closing the home withdraws it.
   */
  public void announce(
      URI apiUrl, @Nullable Endpoint wire, @Nullable Endpoint checkout, @Nullable Endpoint web) {
    write(
        RunningNode.FILE,
        new RunningNode(ProcessHandle.current().pid(), apiUrl, wire, checkout, web).toJson());
  }

  @Override
  public synchronized void close() {
    if (!lock.isHeld()) {
      return;
    }
    try (lock) {
      Files.deleteIfExists(directory.resolve(RunningNode.FILE));
    } catch (IOException e) {
      throw failed("cannot close the home " + directory, e);
    }
  }

  private void write(String name, String text) {
    try {
      PrivateFiles.write(directory.resolve(name), text);
    } catch (IOException e) {
      throw failed("cannot write " + directory.resolve(name), e);
    }
  }

  private static RefusedException failed(String action, IOException cause) {
    return Reason.STORAGE_FAILED.exception(action + ": " + TextFile.describe(cause));
  }
}
