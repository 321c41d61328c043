package io.sluice.it.embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumingThat;

import io.sluice.Peer;
import io.sluice.hub.chain.Deployer;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.devnet.Anvil;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.key.Keystore;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Builds the documented example in a Maven project outside the reactor, on each of the two
 * artifacts, and runs it.
 */
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EmbeddingIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  private static final String PASSWORD = "a password";
  private static final List<String> ONLY_FOR_HUBS =
      List.of(
          "jetty",
          "akka-cluster",
          "picocli",
          "postgresql",
          "prometheus",
          "sluice-server",
          "sluice-cluster",
          "sluice-cli",
          "sluice-paywall");

  @TempDir static Path directory;
  private static LocalRepository repository;
  private static Anvil anvil;
  private static Deployer deployer;
  private static Address ledger;
  private static Address token;
  private static Peer hub;
  private Process example;

  @BeforeAll
  static void buildAndStartAHub() throws Exception {
    Path project = directory.resolve("project");
    PrivateFiles.copyTree(CHECKOUT.resolve("it/src/test/embedding"), project);
    repository = new LocalRepository(directory.resolve("repository"));
    Path log = directory.resolve("maven.log");
    ProcessBuilder maven =
        new ProcessBuilder(
            "mvn",
            "--batch-mode",
            "--quiet",
            "-Dmaven.repo.local=" + directory.resolve("repository"),
            "-Dsluice.version=" + LocalRepository.version(),
            "-Dexample=" + CHECKOUT.resolve("it/src/main/java/example"),
            "compiler:compile",
            "dependency:build-classpath");
    quickToStart(maven, "MAVEN_OPTS");
    Process build =
        maven
            .directory(project.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();

    anvil =
        Anvil.start(
            Anvil.Options.loggingTo(directory.resolve("anvil.log"))
                .withBlockTime(Duration.ofMillis(300)));
    deployer = Deployer.connect(anvil.rpcUrl(), Anvil.devKey(0));
    ledger = deployer.deployLedger().address();
    token = deployer.deployTestToken().address();
    deployer.awaitAll();
    Files.writeString(directory.resolve("password"), PASSWORD);
    hub =
        Peer.at(
                newHome(
                    "hub",
                    "role = hub, wire.listen = \"127.0.0.1:0\", cluster.listen = \"127.0.0.1:0\""))
            .password(PASSWORD)
            .start();
    assertThat(build.waitFor()).withFailMessage(() -> textOf(log)).isZero();
  }

  @AfterEach
  void stopTheExample() {
    Optional.ofNullable(example).ifPresent(Process::destroyForcibly);
  }

  @AfterAll
  static void stopTheHub() throws Exception {
    for (AutoCloseable part :
        Stream.of(hub, deployer, anvil, repository).filter(Objects::nonNull).toList()) {
      part.close();
    }
  }

  @Test
  void sluicePeerPaysAndIsPaidWithNoPortAndNothingThatOnlyAHubNeeds() throws Exception {
    assertThat(jarsOf("peer")).noneMatch(jar -> ONLY_FOR_HUBS.stream().anyMatch(jar::contains));
    runExample("peer", 0);
  }

  @Test
  void sluiceHubAlsoServesTheApi() throws Exception {
    assertThat(ONLY_FOR_HUBS)
        .allMatch(part -> jarsOf("hub").stream().anyMatch(jar -> jar.contains(part)));
    runExample("hub", 1);
  }

  /** The versions that this build manages do not reach an application by themselves. */
  @ParameterizedTest
  @ValueSource(strings = {"peer", "hub"})
  void anApplicationGetsTheVersionsThatAreTested(String artifact) {
    assertThat(jarsOf(artifact))
        .filteredOn(jar -> !jar.startsWith("sluice-"))
        .isSubsetOf(jarsIn(CHECKOUT.resolve("hub/release/target/classpath")));
  }

  @Test
  void sluicePeerNamesTheArtifactThatAHubNeeds() throws Exception {
    start("peer", newHome("no-hub", "role = hub, wire.listen = \"127.0.0.1:0\""));
    assertThat(example.waitFor()).isOne();
    assertThat(errors()).contains("depend on io.sluice:sluice-hub");
  }

  private void runExample(String artifact, int ports) throws Exception {
    Path home = newHome("on-" + artifact, "role = peer");
    start(artifact, home);
    BufferedReader output = example.inputReader();
    assertThat(output.readLine()).as(EmbeddingIT::errors).isEqualTo("Paid 5 TST");
    String invoice = output.readLine().substring("Please pay ".length());

    assertThat(RunningNode.in(home).stream()).hasSize(ports);
    assumingThat(
        Files.isDirectory(Path.of("/proc/self")),
        () -> assertThat(listeningPortsOf(example)).isEqualTo(ports));
    // The example has paid once it has the secret, and the hub can spend that only after settling.
    await()
        .atMost(Duration.ofMinutes(3))
        .until(
            () ->
                hub.channels().join().stream()
                    .anyMatch(channel -> channel.balances().contains(hub.money("5 TST"))));
    hub.pay(invoice).join();
    assertThat(output.readLine()).isEqualTo("Received 2 TST");
    assertThat(example.waitFor()).as(EmbeddingIT::errors).isZero();
  }

  private void start(String artifact, Path home) throws IOException {
    Path target = targetOf(artifact);
    ProcessBuilder java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                target.resolve("classes")
                    + File.pathSeparator
                    + textOf(target.resolve("classpath")),
                "example.FirstPayment",
                home.toString(),
                directory.resolve("password").toString(),
                hub.address() + "@" + RunningNode.in(directory.resolve("hub")).orElseThrow().wire(),
                hub.invoice(hub.money("5 TST"), "a book").join().toString())
            .redirectError(directory.resolve("errors").toFile());
    quickToStart(java, "JDK_JAVA_OPTIONS");
    example = java.start();
  }

  /** Gives a JVM the options with which the build starts its nodes. */
  private static void quickToStart(ProcessBuilder program, String variable) {
    program
        .environment()
        .put(
            variable,
            "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC "
                + System.getenv().getOrDefault("SLUICE_JAVA_OPTS", ""));
  }

  /** With gas and 100 TST. */
  private static Path newHome(String name, String role) {
    PrivateKey key = PrivateKey.random(new SecureRandom());
    deployer.sendCoin(new Amount(BigInteger.TEN.pow(18)), key.address());
    deployer.mint(token, new Amount(BigInteger.TEN.pow(20)), key.address());
    deployer.awaitAll();
    String settings =
        """
        %s
        api.listen = "127.0.0.1:0"
        chains.%d {
          rpc-urls = ["%s"], ledger = "%s", confirmations = 1, poll-interval = 200ms
          assets = [{ symbol = ETH, token = native, decimals = 18 }, { symbol = TST, token = "%s", decimals = 18 }]
        }
        """
            .formatted(role, anvil.chainId(), anvil.rpcUrl(), ledger, token);
    Path home = directory.resolve(name);
    Home.create(
        home,
        ConfigFile.ofText(settings),
        Keystore.encrypt(key, PASSWORD, Keystore.Strength.LIGHT));
    return home;
  }

  /** Linux lists a process's sockets by inode, and marks those that listen with the state 0A. */
  private static long listeningPortsOf(Process process) throws IOException {
    Path own = Path.of("/proc", Long.toString(process.pid()));
    Set<String> open = new HashSet<>();
    for (File descriptor : own.resolve("fd").toFile().listFiles()) {
      try {
        open.add(Files.readSymbolicLink(descriptor.toPath()).toString());
      } catch (NoSuchFileException closedMeanwhile) {
        // A listening socket stays open.
      }
    }
    return Stream.of("net/tcp", "net/tcp6")
        .map(own::resolve)
        .filter(Files::exists)
        .flatMap(table -> textOf(table).lines())
        .map(line -> line.strip().split(" +"))
        .filter(fields -> fields[3].equals("0A") && open.contains("socket:[" + fields[9] + "]"))
        .count();
  }

  private static List<String> jarsOf(String artifact) {
    return jarsIn(targetOf(artifact).resolve("classpath"));
  }

  private static List<String> jarsIn(Path classpathFile) {
    return Stream.of(textOf(classpathFile).split(File.pathSeparator))
        .map(jar -> Path.of(jar).getFileName().toString())
        .toList();
  }

  private static Path targetOf(String artifact) {
    return directory.resolve("project").resolve(artifact).resolve("target");
  }

  private static String errors() {
    return textOf(directory.resolve("errors"));
  }

  private static String textOf(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
