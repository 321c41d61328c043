package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.config.NodeConfig;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Hub processes under a steady load, which audits every balance and signature at the end. */
abstract class SteadyLoadFixture {
  static final boolean SOAK = Boolean.getBoolean("sluice.soak");
  static final int PAIRS = SOAK ? 16 : 4;
  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private final Signatures signatures = new Signatures();

  BenchChain chain;
  BenchHub hub;
  private Load load;

  @BeforeEach
  void startChain() throws IOException {
    chain = BenchChain.start(directory, Amount.ZERO);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable part : Arrays.asList(load, hub, chain)) {
      if (part != null) {
        part.close();
      }
    }
  }

  void start(List<NodeConfig> configs) throws IOException {
    hub = BenchHub.start(directory, chain, configs, QUICK_START);
    load = new Load(PAIRS, chain, hub);
    load.observe(signatures);
    // A load with no rest would starve the machines that restart, and the tests beside this one.
    load.restBetweenPayments(Duration.ofMillis(250));
    load.start(SOAK ? 2 : 1);
    awaitPayments();
  }

  void killAfterAnAccept(HubProcess machine) throws IOException {
    Process victim = machine.process();
    load.observe(
        signatures.andThen(
            message -> {
              if (message instanceof ChannelMessage.Accept) {
                victim.destroyForcibly();
              }
            }));
    victim.onExit().join();
    load.observe(signatures);
    if (hub.machines().size() > 1) {
      awaitPayments();
    }
    restart(machine);
  }

  void restart(HubProcess machine) throws IOException {
    machine.startAgain();
    awaitPayments();
  }

  void awaitPayments() {
    load.awaitEveryPair(System.nanoTime());
  }

  void audit() {
    assertThat(load.finish().unpaid()).as(() -> load.counter.failures().toString()).isZero();
    load.audit();
    signatures.requireEachVersionOnce();
  }
}
