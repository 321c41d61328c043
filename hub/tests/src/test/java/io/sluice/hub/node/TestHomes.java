package io.sluice.hub.node;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.crypto.PrivateKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;

/** Makes nodes' homes. On H2 it copies an unused one, which is far quicker than the migrations. */
final class TestHomes {
  static final String PASSWORD = "password";

  private static Path unused;

  private TestHomes() {}

  static void create(Path home, NodeConfig config, PrivateKey key) {
    Keystore keystore = Keystore.encrypt(key, PASSWORD, Keystore.Strength.LIGHT);
    if (config.database() != null) {
      Home.create(home, config, keystore);
      return;
    }
    try {
      PrivateFiles.copyTree(unused(config, keystore), home);
      PrivateFiles.write(home.resolve(ConfigFile.NAME), ConfigFile.of(config).text());
      PrivateFiles.write(home.resolve("key.json"), keystore.toJson());
      PrivateFiles.write(home.resolve("api-token"), UUID.randomUUID().toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static synchronized Path unused(NodeConfig config, Keystore keystore) throws IOException {
    if (unused == null) {
      Path directory = Files.createTempDirectory("sluice-unused-home");
      Home.create(directory.resolve("home"), config, keystore);
      try (Stream<Path> tree = Files.walk(directory)) {
        tree.forEach(file -> file.toFile().deleteOnExit());
      }
      unused = directory.resolve("home");
    }
    return unused;
  }
}
