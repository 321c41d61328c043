package io.sluice.hub.devnet;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Bytes32;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.web3j.crypto.Bip32ECKeyPair;
import org.web3j.crypto.MnemonicUtils;
import org.web3j.utils.Numeric;

/**
 * A local chain: one anvil process on a free loopback port. It ends with this JVM unless detached.
 */
public final class Anvil implements AutoCloseable {
  /** How many of the {@link #devKey} accounts start with 10,000 ETH. */
  public static final int DEV_ACCOUNTS = 10;

  private static final String DEV_MNEMONIC = "test ".repeat(11) + "junk";
  private static final Pattern LISTENING =
      Pattern.compile("Listening on (127\\.0\\.0\\.1:\\d+)\\R");
  private static final Duration START_LIMIT = Duration.ofSeconds(60);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(10);

  /**
   * How to run anvil.
   *
   * @param log takes anvil's output, and is overwritten; old states go beside it, under its name
   *     without {@code .log}
   * @param blockTime zero mines a block for each transaction
   * @param arguments any more of anvil's own options
   * @param wrapper a command that becomes anvil, such as setsid
   */
  public record Options(
      Path log, long chainId, Duration blockTime, List<String> arguments, List<String> wrapper) {
    /** Chain 31337, with a block for each transaction. */
    public static Options loggingTo(Path log) {
      return new Options(log, 31_337, Duration.ZERO, List.of(), List.of());
    }

    public Options withChainId(long id) {
      return new Options(log, id, blockTime, arguments, wrapper);
    }

    public Options withBlockTime(Duration interval) {
      return new Options(log, chainId, interval, arguments, wrapper);
    }

    public Options withArguments(String... more) {
      return new Options(log, chainId, blockTime, List.of(more), wrapper);
    }

    Options withWrapper(List<String> command) {
      return new Options(log, chainId, blockTime, arguments, command);
    }
  }

  private final Process process;
  private final Thread stopAtExit;
  private final long chainId;
  private final URI rpcUrl;

  private Anvil(Process process, Thread stopAtExit, long chainId, URI rpcUrl) {
    this.process = process;
    this.stopAtExit = stopAtExit;
    this.chainId = chainId;
    this.rpcUrl = rpcUrl;
  }

  /** Returns once the chain listens. */
  public static Anvil start(Options options) throws IOException {
    Process process = launch(options);
    Thread stopAtExit = new Thread(() -> stop(process), "stop-anvil");
    try {
      Runtime.getRuntime().addShutdownHook(stopAtExit);
      return new Anvil(process, stopAtExit, options.chainId(), awaitUrl(process, options.log()));
    } catch (IOException | RuntimeException e) {
      stop(process);
      removeHook(stopAtExit);
      throw e;
    }
  }

  /** One of anvil's funded keys. The whole world knows them: never use one on a real chain. */
  public static PrivateKey devKey(int index) {
    Objects.checkIndex(index, DEV_ACCOUNTS);
    int hardened = Bip32ECKeyPair.HARDENED_BIT;
    Bip32ECKeyPair pair =
        Bip32ECKeyPair.deriveKeyPair(
            Bip32ECKeyPair.generateKeyPair(MnemonicUtils.generateSeed(DEV_MNEMONIC, "")),
            new int[] {44 | hardened, 60 | hardened, hardened, 0, index});
    return new PrivateKey(Bytes32.of(Numeric.toBytesPadded(pair.getPrivateKey(), Bytes32.LENGTH)));
  }

  public URI rpcUrl() {
    return rpcUrl;
  }

  public long chainId() {
    return chainId;
  }

  public long pid() {
    return process.pid();
  }

  /** Lets the chain outlive this JVM. */
  public void detach() {
    removeHook(stopAtExit);
  }

  /** Stops the chain and waits for its process to end. */
  @Override
  public void close() {
    stop(process);
    removeHook(stopAtExit);
  }

  private static Process launch(Options options) throws IOException {
    List<String> command = new ArrayList<>(options.wrapper());
    command.add(AnvilProgram.find());
    // Anvil picks the port, since another process could take one that we had found free.
    command.addAll(List.of("--host", "127.0.0.1", "--port", "0", "--color", "never"));
    command.addAll(List.of("--chain-id", Long.toString(options.chainId())));
    if (!options.blockTime().isZero()) {
      BigDecimal seconds = BigDecimal.valueOf(options.blockTime().toMillis(), 3);
      command.addAll(List.of("--block-time", seconds.toPlainString()));
    }
    // By default it leaves gigabytes of old states in the user's home.
    command.addAll(List.of("--cache-path", options.log().toString().replaceFirst("\\.log$", "")));
    command.addAll(options.arguments());
    Files.createDirectories(Objects.requireNonNull(options.log().toAbsolutePath().getParent()));
    try {
      return new ProcessBuilder(command)
          .redirectErrorStream(true)
          .redirectOutput(options.log().toFile())
          .start();
    } catch (IOException e) {
      throw new IOException("cannot start anvil: " + e.getMessage(), e);
    }
  }

  private static URI awaitUrl(Process process, Path log) throws IOException {
    CompletableFuture<Boolean> over =
        Scheduler.system().until(() -> !process.isAlive() || urlIn(log).isPresent(), START_LIMIT);
    try {
      over.get();
    } catch (InterruptedException e) {
      over.cancel(false);
      Thread.currentThread().interrupt();
      throw new IOException("interrupted while anvil was starting", e);
    } catch (ExecutionException e) {
      throw new IOException("cannot read " + log, e);
    }
    if (!process.isAlive()) {
      throw new IOException("anvil ended with status " + process.exitValue() + ": see " + log);
    }
    return urlIn(log)
        .orElseThrow(
            () ->
                new IOException(
                    "anvil did not start in " + START_LIMIT.toSeconds() + " s: see " + log));
  }

  private static Optional<URI> urlIn(Path log) {
    try {
      return LISTENING
          .matcher(new String(Files.readAllBytes(log), StandardCharsets.UTF_8))
          .results()
          .findFirst()
          .map(listening -> URI.create("http://" + listening.group(1)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void stop(Process process) {
    process.destroy();
    if (!endsWithin(process, STOP_LIMIT)) {
      endsWithin(process.destroyForcibly(), STOP_LIMIT);
    }
  }

  /** An interrupt ends the wait, and is kept for the caller. */
  static boolean endsWithin(Process process, Duration limit) {
    try {
      return process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static void removeHook(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyExiting) {
      // The hook is running, and stopping twice does no harm.
    }
  }
}
