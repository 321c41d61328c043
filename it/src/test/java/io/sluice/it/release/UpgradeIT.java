package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.TestPostgres;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** A network of the newest release becomes one of today's build, node by node, under load. */
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class UpgradeIT {
  /** Of each kind and in each direction, for every mix of releases. */
  private static final int PAYMENTS = 30;

  private static Build released;

  @TempDir Path directory;

  @BeforeAll
  static void buildTheRelease() throws Exception {
    released = Build.of(Release.newest());
  }

  @Test
  void peersFirstAndThenTheirHubLoseNoMoney() throws Exception {
    try (ProcessNetwork network = new ProcessNetwork(directory, Instant.now())) {
      NodeProcess hub = network.hub(released, TestPostgres.freePort(), null);
      NodeProcess alice = network.peer(released, "alice", null);
      NodeProcess bob = network.peer(released, "bob", null);
      upgrade(
          network, List.of(hub), alice, bob, List.of(List.of(bob), List.of(alice), List.of(hub)));
    }
  }

  @Test
  void aClusterAsAWholeAndThenItsPeersLoseNoMoney() throws Exception {
    try (ProcessNetwork network = new ProcessNetwork(directory, Instant.now())) {
      NodeProcess hub =
          network.hub(released, TestPostgres.freePort(), TestPostgres.shared().newDatabase());
      NodeProcess alice = network.peer(released, "alice", null);
      NodeProcess bob = network.peer(released, "bob", TestPostgres.shared().newDatabase());
      NodeProcess first = network.machineOf(hub, "first");
      NodeProcess second = network.machineOf(hub, "second");
      upgrade(
          network,
          List.of(first, second),
          alice,
          bob,
          List.of(List.of(first, second), List.of(alice), List.of(bob)));
    }
  }

  private static void upgrade(
      ProcessNetwork network,
      List<NodeProcess> machines,
      NodeProcess alice,
      NodeProcess bob,
      List<List<NodeProcess>> order)
      throws Exception {
    for (NodeProcess node : order.stream().flatMap(List::stream).toList()) {
      assertThat(node.start(released).version()).isEqualTo(Release.newest().version());
    }
    NodeApi hub = machines.get(0).api();
    Accounts accounts = new Accounts(network, hub, List.of(alice.api(), bob.api()));
    try (SteadyPayments load = new SteadyPayments(network, accounts, alice.api(), bob.api())) {
      load.awaitMore(PAYMENTS);
      for (List<NodeProcess> processes : order) {
        replace(processes);
        load.awaitMore(PAYMENTS);
      }
      load.finish();
    }
    accounts.closeAndCheck(hub);
  }

  /** The processes of one node. No new machine starts beside an old one. */
  private static void replace(List<NodeProcess> processes) throws Exception {
    NodeProcess first = processes.get(0);
    first.stop();
    for (NodeProcess other : processes.subList(1, processes.size())) {
      assertThatThrownBy(() -> first.start(Build.TODAY))
          .hasMessageContaining("cannot share a cluster");
      other.stop();
    }
    for (NodeProcess process : processes) {
      assertThat(process.start(Build.TODAY).version()).isNotEqualTo(Release.newest().version());
    }
  }
}
