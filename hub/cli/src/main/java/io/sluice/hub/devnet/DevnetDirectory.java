package io.sluice.hub.devnet;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.protocol.value.Address;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** A devnet's files. Each process has a directory, a log and a pid file under its name. */
record DevnetDirectory(Path root) {

  /** Held while a command changes the devnet. It also marks the files beside it as a devnet's. */
  private static final String LOCK = "devnet.lock";

  /** Makes the directory if need be. It refuses one where a devnet would replace other files. */
  static DevnetDirectory claim(Path path, List<String> nodes) throws IOException {
    if (Files.exists(path) && !Files.isDirectory(path)) {
      throw new DevnetException(path + " is not a directory");
    }
    DevnetDirectory directory = new DevnetDirectory(Files.createDirectories(path).toRealPath());
    if (Files.notExists(path.resolve(LOCK))) {
      for (Path entry : directory.entries(nodes)) {
        if (Files.exists(entry, LinkOption.NOFOLLOW_LINKS)) {
          throw new DevnetException(
              entry + " is not a devnet's: choose another directory with --dir");
        }
      }
    }
    return directory;
  }

  static DevnetDirectory existing(Path path) throws IOException {
    if (!Files.exists(path.resolve(LOCK))) {
      throw new DevnetException(
          "there is no devnet in "
              + path
              + ": run `sluice devnet up`, or name its directory with --dir");
    }
    return new DevnetDirectory(path.toRealPath());
  }

  Closeable lock() throws IOException {
    FileChannel channel =
        FileChannel.open(root.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    if (channel.tryLock() == null) {
      channel.close();
      throw new DevnetException("another command is at work on the devnet in " + root);
    }
    return channel;
  }

  /** Removes what an earlier devnet left. */
  void clear(List<String> nodes) throws IOException {
    for (String node : nodes) {
      Home.requireIdle(home(node)); // It may have been started by hand.
    }
    for (Path entry : entries(nodes)) {
      PrivateFiles.deleteTree(entry);
    }
  }

  Path description() {
    return root.resolve("devnet.json");
  }

  Path password() {
    return root.resolve("password");
  }

  Path clock() {
    return root.resolve("clock-offset");
  }

  Path snapshot() {
    return root.resolve("snapshot");
  }

  NodeConfig settings(String name) {
    return ConfigFile.readAlone(home(name).resolve(ConfigFile.NAME)).settings();
  }

  /** Has a home follow the devnet's time. */
  void shareClock(Path home) throws IOException {
    Files.createSymbolicLink(home.resolve(ShiftedClock.LINK), clock());
  }

  /** Lets the homes that join these hubs find the devnet's time. */
  void offerClock(List<Address> hubs) {
    try {
      withdrawClock();
      for (Address hub : hubs) {
        Path link = ShiftedClock.ofDevnet(hub);
        Files.createDirectories(link.resolveSibling(""));
        Files.createSymbolicLink(link, clock());
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(DevnetDirectory.class)
          .warn(
              "A peer that joins will not follow `devnet advance`, as XDG_STATE_HOME is not writable: {}",
              TextFile.describe(e));
    }
  }

  void withdrawClock() throws IOException {
    Path offers = ShiftedClock.ofDevnet(Address.ZERO).resolveSibling("");
    if (Files.isDirectory(offers)) {
      try (Stream<Path> links = Files.list(offers)) {
        // Those of removed devnets go too. Another devnet may be removing them at this moment.
        links
            .map(Path::toFile)
            .filter(link -> !link.exists() || leadsToClock(link.toPath()))
            .forEach(File::delete);
      }
    }
  }

  private boolean leadsToClock(Path link) {
    try {
      return Files.isSameFile(link, clock());
    } catch (IOException gone) {
      return false;
    }
  }

  Path javaOptions() {
    return root.resolve("java-options");
  }

  Path home(String name) {
    return root.resolve(name);
  }

  Path log(String name) {
    return root.resolve(name + ".log");
  }

  Path pidFile(String name) {
    return root.resolve(name + ".pid");
  }

  private List<Path> entries(List<String> nodes) {
    return Stream.concat(
            Stream.of(description(), password(), javaOptions(), clock(), snapshot()),
            Stream.concat(Layout.LARGEST.chains().stream(), nodes.stream())
                .flatMap(name -> Stream.of(home(name), log(name), pidFile(name))))
        .toList();
  }
}
