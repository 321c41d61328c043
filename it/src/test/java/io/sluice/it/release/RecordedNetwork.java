package io.sluice.it.release;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.node.Node;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * The homes, databases and chain that a {@link NetworkRecorder} left, under today's nodes in this
 * process. Its clock goes on from the moment at which the recording stopped.
 */
final class RecordedNetwork implements AutoCloseable {
  static final String NOTES = "notes.json";
  static final String CHAIN = "chain.json";

  /** In the order of their accounts. */
  private static final List<String> NODES = List.of("hub", "alice", "bob");

  /** A recording's ports are fixed, so runs on one machine take turns by holding this one. */
  private static final int TURN_PORT = 17_419;

  private static final Pattern KEPT =
      Pattern.compile("(hub|alice|bob|backup)/(?!run\\.json|devnet-clock).*|\\w+\\.(json|sql)");

  final Notes notes;
  final LocalChain chain;

  private final Path directory;
  private final ServerSocket turn;
  private final Map<String, Running> running = new HashMap<>();

  private record Running(Home home, Node node) {}

  RecordedNetwork(Path archive, Path directory) throws IOException {
    this.directory = directory;
    unpack(archive, directory);
    notes = NodeApi.JSON.readValue(directory.resolve(NOTES).toFile(), Notes.class);
    Map<String, String> databases = new HashMap<>();
    for (String name : NODES) {
      databases.put(name, loadDatabase(directory.resolve(name + ".sql")));
    }
    turn = reserve(TURN_PORT);
    chain = LocalChain.from(directory.resolve(CHAIN), Instant.ofEpochSecond(notes.stoppedAt() + 1));
    for (String name : NODES) {
      chain.shareClock(home(name));
      // A later line wins, so the release's own text stays as it is.
      Files.writeString(
          home(name).resolve(ConfigFile.NAME),
          "\nchains.%d { rpc-urls = [\"%s\"], confirmations = 1, poll-interval = 100ms }\n%s"
              .formatted(LocalChain.ID, chain.url(), databases.get(name)),
          StandardOpenOption.APPEND);
    }
  }

  static void pack(Path directory, Path archive) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive));
        Stream<Path> tree = Files.walk(directory)) {
      for (Path file : tree.filter(Files::isRegularFile).sorted().toList()) {
        String name = directory.relativize(file).toString();
        if (KEPT.matcher(name).matches()) {
          zip.putNextEntry(new ZipEntry(name));
          Files.copy(file, zip);
        }
      }
    }
  }

  /** Takes a port, once it is free. */
  static ServerSocket reserve(int port) {
    return NodeApi.eventually()
        .atMost(Duration.ofMinutes(5))
        .ignoreException(BindException.class)
        .alias("port " + port + " is free")
        .until(
            () -> new ServerSocket(port, 50, InetAddress.getByName("127.0.0.1")), Objects::nonNull);
  }

  Path home(String name) {
    return directory.resolve(name);
  }

  NodeApi start(String name) {
    Home home = Home.open(home(name));
    try {
      // The key is the one in key.json, which takes seconds to decrypt.
      Node node =
          Node.start(home, home.configFile().settings(), Anvil.devKey(NODES.indexOf(name) + 1));
      running.put(name, new Running(home, node));
    } catch (RuntimeException e) {
      home.close();
      throw e;
    }
    return NodeApi.ofOwner(home(name));
  }

  void killWhileMigrating(String name) throws IOException {
    HalfMigratedNode.startAndKill(home(name), NODES.indexOf(name) + 1);
  }

  void stop(String name) {
    Running stopping = running.remove(name);
    try (Home held = stopping.home()) {
      stopping.node().close();
    }
  }

  @Override
  public void close() throws IOException {
    try (turn;
        chain) {
      // The hub last, so that no peer dials a port that it has given up.
      Stream.of("bob", "alice", "hub").filter(running::containsKey).forEach(this::stop);
    }
  }

  /** Gives the setting that names it, or nothing for a node on H2. */
  private static String loadDatabase(Path dump) throws IOException {
    if (Files.notExists(dump)) {
      return "";
    }
    DatabaseUrl url = TestPostgres.shared().newDatabase();
    TestPostgres.run(url, Files.readString(dump));
    return "database.url = \"" + url.withPassword() + "\"\n";
  }

  private static void unpack(Path archive, Path directory) throws IOException {
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        Path file = directory.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip.getInputStream(entry), file);
      }
    }
  }
}
