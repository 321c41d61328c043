package io.sluice.hub.devnet;

import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.Durations;
import io.sluice.hub.config.WebConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** A node's JVM that has been launched, and is not ready yet. */
record NodeStart(DevnetDirectory directory, String name, Process process) {
  private static final Duration LIMIT = Duration.ofMinutes(3);

  Description.Member await(Address address) throws IOException {
    Waiting.until(() -> announced().isPresent() || !process.isAlive(), LIMIT);
    RunningNode node = announced().orElse(null);
    if (node == null) {
      throw new DevnetException(
          name + " did not start: " + cause() + "; see " + directory.log(name));
    }
    Path home = directory.home(name);
    Endpoint wire = node.wire();
    if (wire == null) {
      throw new DevnetException(name + " has no wire.listen in " + home.resolve(ConfigFile.NAME));
    }
    return new Description.Member(
        address,
        node.apiUrl(),
        Home.apiTokenIn(home),
        wire,
        home,
        node.pid(),
        WebConfig.OFF.urlAt(node.web()));
  }

  private Optional<RunningNode> announced() {
    return RunningNode.in(directory.home(name)).filter(node -> node.pid() == process.pid());
  }

  private String cause() throws IOException {
    if (process.isAlive()) {
      return "it was not ready after " + Durations.format(LIMIT);
    }
    String errorPrefix = "sluice: ";
    return new String(Files.readAllBytes(directory.log(name)), StandardCharsets.UTF_8)
        .lines()
        .reduce((earlier, later) -> later)
        .filter(last -> last.startsWith(errorPrefix))
        .map(last -> last.substring(errorPrefix.length()))
        .orElse("it ended with status " + process.exitValue());
  }
}
