package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Hub processes under steady load, and all that can happen to a machine or its database. */
class FaultsIT {
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");
  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path directory;

  private final Signatures signatures = new Signatures();
  private final Switch network = new Switch();
  private final List<Endpoint> places = new ArrayList<>();
  private BenchChain chain;
  private BenchHub hub;
  private Load load;

  @BeforeEach
  void startChain() throws IOException {
    chain = BenchChain.start(directory, Amount.ZERO);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable part : Arrays.asList(load, hub, network, chain)) {
      if (part != null) {
        part.close();
      }
    }
  }

  @Test
  void aClusterLosesNoPaymentWhateverHappensToOneMachineOrToItsDatabase() throws Exception {
    TestPostgres server = TestPostgres.own();
    TestPostgres standby = server.addSynchronousStandby();
    startCluster(server.alsoOn(standby, server.newOwnedDatabase()));

    // The oldest each time, so that three rounds kill each machine once.
    for (int round = 0; round < (SOAK ? 3 : 1); round++) {
      killAfterAnAccept(hub.lead());
    }
    for (int round = 0; SOAK && round < 3; round++) {
      killAfterAnAccept(aFollower());
    }
    pause(hub.lead());
    partition(aFollower());
    if (SOAK) {
      pause(aFollower());
      partition(hub.lead());
    }
    server.crash();
    server.start();
    awaitPayments();
    server.crash();
    standby.promote();
    awaitPayments();
    for (HubProcess machine : SOAK ? hub.machines() : List.<HubProcess>of()) {
      machine.stop();
      assertThat(machine.process().exitValue()).isZero();
      restart(machine);
    }

    audit();
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aClusterGoesOnWhenASynchronousStandbyIsPromotedThoughItsLeadDiedWithThePrimary()
      throws Exception {
    TestPostgres primary = TestPostgres.own();
    TestPostgres standby = primary.addSynchronousStandby();
    startCluster(primary.alsoOn(standby, primary.newDatabase()));
    assertThat(primary.number("SELECT COUNT(*) FROM pg_stat_replication WHERE sync_state = 'sync'"))
        .isOne();

    HubProcess lead = hub.lead();
    primary.crash();
    lead.process().destroyForcibly().onExit().join();
    standby.promote();
    awaitPayments();
    lead.startAgain();
    awaitPayments();

    audit();
    assertThat(hub.machines()).allMatch(machine -> machine.process().isAlive());
  }

  /**
   * A hub that had forgotten a half which it signed would freeze the channel when it next syncs.
   */
  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aHubOnH2HasEveryHalfThatItAcceptedBeforeItWasKilled() throws Exception {
    start(List.of(BenchHub.lone(chain)));

    for (int round = 0; round < 10; round++) {
      killAfterAnAccept(hub.machines().get(0));
    }

    audit();
  }

  private void startCluster(DatabaseUrl database) throws IOException {
    assumeTrue(hasSeveralLoopbackAddresses(), "each machine needs a loopback address of its own");
    List<NodeConfig> configs = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Endpoint place = new Endpoint("127.0.0." + (2 + i), TestPostgres.freePort());
      places.add(place);
      configs.add(
          BenchHub.machine(chain, database)
              .withMachine(place, new MachineConfig(network.plugIn(place), null)));
    }
    start(configs);
  }

  private void start(List<NodeConfig> configs) throws IOException {
    hub = BenchHub.start(directory, chain, configs, QUICK_START);
    load = new Load(SOAK ? 16 : 4, chain, hub);
    load.tap(signatures);
    if (!SOAK) {
      load.restBetweenPayments(Duration.ofMillis(150));
    }
    load.start(SOAK ? 4 : 1);
    awaitPayments();
  }

  private void killAfterAnAccept(HubProcess machine) throws IOException {
    Process victim = machine.process();
    load.tap(
        signatures.andThen(
            message -> {
              if (message instanceof ChannelMessage.Accept) {
                victim.destroyForcibly();
              }
            }));
    victim.onExit().join();
    load.tap(signatures);
    if (hub.machines().size() > 1) {
      awaitPayments();
    }
    restart(machine);
  }

  /** It wakes with stale copies of its channels, and with its peers' updates waiting for them. */
  private void pause(HubProcess machine) throws Exception {
    signal("STOP", machine);
    awaitRemovalOf(machine);
    signal("CONT", machine);
    awaitEndOf(machine);
    restart(machine);
  }

  /** It still reaches the database, the chain and its peers. */
  private void partition(HubProcess machine) throws Exception {
    network.isolate(places.get(hub.machines().indexOf(machine)));
    awaitRemovalOf(machine);
    awaitEndOf(machine);
    awaitPayments();
    network.heal();
    restart(machine);
  }

  private void awaitRemovalOf(HubProcess lost) {
    for (HubProcess machine : hub.machines()) {
      if (machine != lost) {
        eventually()
            .until(
                () -> BenchHub.membersSeenBy(machine),
                members ->
                    members.size() == 2
                        && members.stream()
                                .mapToInt(
                                    member ->
                                        Objects.requireNonNullElse(member.channelsLoaded(), 0))
                                .sum()
                            == (SOAK ? 32 : 8));
      }
    }
  }

  private static void awaitEndOf(HubProcess machine) throws IOException {
    eventually().until(() -> !machine.process().isAlive());
    assertThat(machine.process().exitValue()).isOne();
    List<String> log = Files.readAllLines(machine.log());
    assertThat(log.get(log.size() - 1)).startsWith("sluice: ").contains("to rejoin");
  }

  private void restart(HubProcess machine) throws IOException {
    machine.startAgain();
    awaitPayments();
  }

  private HubProcess aFollower() {
    HubProcess lead = hub.lead();
    return hub.machines().stream()
        .filter(machine -> machine != lead)
        .min(Comparator.comparing(machine -> machine.process().info().startInstant().orElseThrow()))
        .orElseThrow();
  }

  private void awaitPayments() {
    load.awaitEveryPair(System.nanoTime());
  }

  private void audit() {
    assertThat(load.finish().unpaid()).as(() -> load.tally.failures().toString()).isZero();
    load.audit();
    signatures.requireEachVersionOnce();
  }

  private static void signal(String name, HubProcess machine) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -s " + name + " " + machine.process().pid())
                .start()
                .waitFor())
        .isZero();
  }

  private static boolean hasSeveralLoopbackAddresses() {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.2"))) {
      return probe.isBound();
    } catch (IOException onlyOne) {
      return false;
    }
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofMillis(200));
  }
}
