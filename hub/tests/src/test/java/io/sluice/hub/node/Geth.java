package io.sluice.hub.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real geth in developer mode, on loopback, that mines a block a second. */
final class Geth implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String PROGRAM = System.getProperty("geth", "geth");
  private static final Pattern LISTENING =
      Pattern.compile("HTTP server started +endpoint=(\\S+) auth=false");

  enum Rules {
    /** Mainnet's. */
    OSAKA,
    /** The newest fork that a public chain runs. */
    AMSTERDAM
  }

  final URI url;
  private final Process process;
  private final RpcClient rpc;

  Geth(Path directory, Rules rules, Address funded) throws IOException, InterruptedException {
    Files.createDirectories(directory);
    Path genesis = directory.resolve("genesis.json");
    Path log = directory.resolve("geth.log");
    String data = directory.resolve("data").toString();
    run(genesis, log, "--dev", "dumpgenesis");
    JSON.writeValue(genesis.toFile(), under(rules, JSON.readTree(genesis.toFile()), funded));
    run(directory.resolve("init.out"), log, "--datadir", data, "init", genesis.toString());
    process =
        start(
            directory.resolve("geth.out"),
            log,
            "--datadir=" + data,
            "--dev",
            "--dev.period=1",
            "--miner.pending.feeRecipient=0x00000000000000000000000000000000000000fe",
            "--ipcdisable",
            "--http",
            "--http.addr=127.0.0.1",
            "--http.port=0");
    try {
      url =
          Network.eventually()
              .failFast("geth ended: see " + log, () -> !process.isAlive())
              .until(() -> urlIn(log), Optional::isPresent)
              .orElseThrow();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    rpc = new RpcClient(url, "none");
    // Until the first block it takes itself to be syncing.
    Network.eventually().until(() -> head() > 0);
  }

  JsonNode ask(String method, Object... params) {
    return rpc.call(method, JSON.valueToTree(params));
  }

  long head() {
    return Long.decode(ask("eth_blockNumber").asText());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  /**
   * Developer mode has forks on that no chain runs, and blocks too small for Amsterdam's ledger.
   */
  private static JsonNode under(Rules rules, JsonNode genesis, Address funded) {
    ObjectNode config = genesis.withObjectProperty("config");
    config.remove(List.of("amsterdamTime", "bogotaTime"));
    if (rules == Rules.AMSTERDAM) {
      config.put("amsterdamTime", 0);
    }
    genesis
        .withObjectProperty("alloc")
        .putObject(funded.toString())
        .put("balance", "1" + "0".repeat(24));
    return ((ObjectNode) genesis).put("gasLimit", "0x" + Long.toHexString(60_000_000));
  }

  private static Optional<URI> urlIn(Path log) throws IOException {
    return LISTENING
        .matcher(Files.readString(log))
        .results()
        .findFirst()
        .map(found -> URI.create("http://" + found.group(1)));
  }

  private static void run(Path output, Path log, String... arguments)
      throws IOException, InterruptedException {
    if (start(output, log, arguments).waitFor() != 0) {
      throw new IOException("geth " + List.of(arguments) + " failed:\n" + Files.readString(log));
    }
  }

  private static Process start(Path output, Path log, String... arguments) throws IOException {
    try {
      return new ProcessBuilder(Stream.concat(Stream.of(PROGRAM), Stream.of(arguments)).toList())
          .redirectOutput(output.toFile())
          .redirectError(log.toFile())
          .start();
    } catch (IOException e) {
      throw new IOException(
          "cannot run '"
              + PROGRAM
              + "'. Put geth 1.17.10 or later on the PATH, or name it with -Dgeth=/path/to/geth",
          e);
    }
  }
}
