package io.sluice.hub.home;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.key.Keystore;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds a home's files aside and then moves them in, so that a failure leaves no half of one. */
final class NewHome {
  /** In the order that they move in. The key and the token come last, as either marks a home. */
  static final List<String> CONTENTS =
      List.of(Home.DATABASE, ConfigFile.NAME, JoinedHub.FILE, Home.KEY, Home.API_TOKEN);

  private static final String STAGING = ".sluice-init";

  private NewHome() {}

  static void create(
      Path directory, ConfigFile config, @Nullable Keystore key, @Nullable JoinLink link)
      throws IOException {
    Home.requireVacant(directory);
    Deque<Path> made = new ArrayDeque<>();
    try {
      makeDirectories(directory, made);
      HomeLock lock = HomeLock.acquire(directory);
      try (lock) {
        Home.requireVacant(directory); // Another init may have finished before the lock was ours.
        fill(directory, config, key, link);
      }
    } catch (IOException | RuntimeException e) {
      made.forEach(empty -> empty.toFile().delete());
      throw e;
    }
  }

  private static void makeDirectories(Path directory, Deque<Path> made) throws IOException {
    if (!Files.exists(directory)) {
      makeDirectories(directory.resolveSibling(""), made);
      PrivateFiles.createDirectory(directory);
      made.push(directory);
    }
  }

  private static void fill(
      Path directory, ConfigFile config, @Nullable Keystore key, @Nullable JoinLink link)
      throws IOException {
    Path staging = directory.resolve(STAGING);
    List<Path> ours = new ArrayList<>(List.of(staging, directory.resolve(HomeLock.FILE)));
    try {
      PrivateFiles.deleteTree(staging);
      restrictIfEmpty(directory);
      PrivateFiles.createDirectory(staging);
      PrivateFiles.createDirectory(staging.resolve(Home.DATABASE));
      DatabaseUrl url = config.draft().database();
      if (url == null) {
        Database.create(staging.resolve(Home.DATABASE)).close();
      } else {
        PostgresSetup.create(staging.resolve(Home.DATABASE), url);
      }
      PrivateFiles.write(staging.resolve(Home.API_TOKEN), newToken() + "\n");
      PrivateFiles.write(staging.resolve(ConfigFile.NAME), config.text());
      if (link != null) {
        PrivateFiles.write(
            staging.resolve(JoinedHub.FILE), new JoinedHub(link, null, false).text());
      }
      if (key != null) {
        PrivateFiles.write(staging.resolve(Home.KEY), key.toJson() + "\n");
      }
      for (String name : CONTENTS) {
        if (Files.exists(staging.resolve(name))) {
          ours.add(Files.move(staging.resolve(name), directory.resolve(name)));
        }
      }
      Files.delete(staging);
      PrivateFiles.sync(directory);
    } catch (IOException | RuntimeException e) {
      for (Path path : ours) {
        PrivateFiles.deleteTree(path);
      }
      throw e;
    }
  }

  /** A directory that holds other things keeps its mode; our own files are private anyway. */
  private static void restrictIfEmpty(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      if (entries.allMatch(entry -> entry.endsWith(HomeLock.FILE))) {
        PrivateFiles.restrict(directory);
      }
    }
  }

  private static String newToken() {
    return HexFormat.of().formatHex(Bytes32.random(new SecureRandom()).toBytes());
  }
}
