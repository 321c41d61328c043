package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** All that can happen to one machine of a cluster, or to its database. */
class ClusterFaultsIT extends SteadyLoadFixture {
  private final ClusterNetwork network = new ClusterNetwork();
  private final List<Endpoint> places = new ArrayList<>();

  @AfterEach
  void closeNetwork() throws IOException {
    network.close();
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
    pause(hub.lead());
    restart(partition(aFollower()));
    if (SOAK) {
      killAfterAnAccept(aFollower());
      pause(aFollower());
      restart(partition(hub.lead()));
      for (HubProcess machine : hub.machines()) {
        machine.stop();
        assertThat(machine.process().exitValue()).isZero();
        restart(machine);
      }
    }

    server.crash();
    server.start();
    awaitPayments();
    server.crash();
    standby.promote();
    awaitPayments();
    partition(hub.lead());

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

  private void startCluster(DatabaseUrl database) throws IOException {
    assumeTrue(hasSeveralLoopbackAddresses(), "each machine needs a loopback address of its own");
    List<NodeConfig> configs = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Endpoint place = new Endpoint("127.0.0." + (2 + i), TestPostgres.freePort());
      places.add(place);
      configs.add(
          BenchHub.machine(chain, database)
              .withMachine(place, new MachineConfig(network.add(place), null)));
    }
    start(configs);
  }

  /** It wakes with stale copies of its channels, and with its peers' updates waiting for them. */
  private void pause(HubProcess machine) throws Exception {
    signal("STOP", machine);
    awaitRemovalOf(machine);
    signal("CONT", machine);
    awaitEndOf(machine);
    restart(machine);
  }

  /** Cuts it off from the other machines alone, until it has ended itself, and gives it back. */
  private HubProcess partition(HubProcess machine) throws Exception {
    network.isolate(places.get(hub.machines().indexOf(machine)));
    awaitRemovalOf(machine);
    awaitEndOf(machine);
    awaitPayments();
    network.heal();
    return machine;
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
                            == 2 * PAIRS);
      }
    }
  }

  private static void awaitEndOf(HubProcess machine) throws IOException {
    eventually().until(() -> !machine.process().isAlive());
    assertThat(machine.process().exitValue()).isOne();
    List<String> log = Files.readAllLines(machine.log());
    assertThat(log.get(log.size() - 1)).startsWith("sluice: ").contains("to rejoin");
  }

  private HubProcess aFollower() {
    HubProcess lead = hub.lead();
    return hub.machines().stream()
        .filter(machine -> machine != lead)
        .min(Comparator.comparing(machine -> machine.process().info().startInstant().orElseThrow()))
        .orElseThrow();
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
    return Awaitility.await().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofMillis(400));
  }
}
