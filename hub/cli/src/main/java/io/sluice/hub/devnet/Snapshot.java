package io.sluice.hub.devnet;

import io.sluice.hub.backup.CopyCheck;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.persistence.database.PostgresSnapshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** One moment of a devnet whose nodes are stopped: its chains, its time and every database. */
record Snapshot(DevnetDirectory directory, Description devnet) {
  private static final String MANIFEST = "snapshot.json";

  /**
   * What {@code snapshot.json} says.
   *
   * @param running the nodes that were running
   * @param chains the id of each chain's own snapshot
   */
  private record Manifest(Instant time, List<String> running, List<String> chains) {}

  void require() {
    if (Files.notExists(directory.snapshot().resolve(MANIFEST))) {
      throw new DevnetException(
          "the devnet has no snapshot: take one with `sluice devnet snapshot`");
    }
  }

  void take(List<String> running) throws IOException {
    List<AnvilClient> chains = AnvilClient.of(devnet);
    Instant time = halt(chains);
    try {
      PrivateFiles.deleteTree(directory.snapshot());
      PrivateFiles.createDirectory(directory.snapshot());
      for (Map.Entry<String, Path> database : databases().entrySet()) {
        PrivateFiles.copyTree(database.getValue(), directory.snapshot().resolve(database.getKey()));
      }
      postgres().ifPresent(PostgresSnapshot::save);
      save(time, running, chains);
    } finally {
      resume(chains, time);
    }
  }

  /** Gives the nodes that were running then. */
  List<String> restore() throws IOException {
    Manifest manifest =
        DevnetJson.parse(Files.readString(directory.snapshot().resolve(MANIFEST)), Manifest.class);
    Map<String, Path> databases = databases();
    if (!postgres().map(PostgresSnapshot::fits).orElse(true)) {
      throw new DevnetException(
          "the hub's database was upgraded after the snapshot, so nothing was restored."
              + " Start the nodes again, and take a new snapshot");
    }
    List<AnvilClient> chains = AnvilClient.of(devnet);
    Instant time = halt(chains);
    try {
      for (int i = 0; i < chains.size(); i++) {
        chains.get(i).revert(manifest.chains().get(i));
      }
      time = manifest.time();
      save(time, manifest.running(), chains);
      for (Map.Entry<String, Path> database : databases.entrySet()) {
        PrivateFiles.deleteTree(database.getValue());
        PrivateFiles.copyTree(directory.snapshot().resolve(database.getKey()), database.getValue());
        if (!PostgresSetup.isUsedIn(database.getValue())) {
          CopyCheck.accept(database.getValue());
        }
      }
      postgres().ifPresent(PostgresSnapshot::restore);
    } finally {
      resume(chains, time);
    }
    return manifest.running();
  }

  private void save(Instant time, List<String> running, List<AnvilClient> chains)
      throws IOException {
    Manifest manifest =
        new Manifest(time, running, chains.stream().map(AnvilClient::snapshot).toList());
    PrivateFiles.write(
        directory.snapshot().resolve(MANIFEST), DevnetJson.toTree(manifest).toString());
  }

  private Map<String, Path> databases() throws IOException {
    Map<String, Path> all = new TreeMap<>();
    for (String name : devnet.nodes().keySet()) {
      Home.requireIdle(directory.home(name)); // It may have been started by hand.
      all.put(name, Home.databaseIn(directory.home(name)));
    }
    return all;
  }

  private Optional<DatabaseUrl> postgres() {
    return Optional.ofNullable(directory.settings(Devnet.HUB).database());
  }

  private static Instant halt(List<AnvilClient> chains) {
    return Collections.max(chains.stream().map(AnvilClient::halt).toList());
  }

  private void resume(List<AnvilClient> chains, Instant halted) throws IOException {
    Instant time = halted.plusSeconds(1);
    new ShiftedClock(directory.clock()).setShift(Duration.between(Instant.now(), time));
    chains.forEach(chain -> chain.resumeAt(time));
  }
}
