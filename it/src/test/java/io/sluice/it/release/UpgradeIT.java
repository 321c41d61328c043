package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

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
      upgrade(network, List.of(hub), alice, bob, List.of(bob, alice, hub));
    }
  }

  @Test
  void aClusterMachineByMachineAndThenItsPeersLoseNoMoney() throws Exception {
    try (ProcessNetwork network = new ProcessNetwork(directory, Instant.now())) {
      NodeProcess hub =
          network.hub(released, TestPostgres.freePort(), TestPostgres.shared().newDatabase());
      NodeProcess alice = network.peer(released, "alice", null);
      NodeProcess bob = network.peer(released, "bob", TestPostgres.shared().newDatabase());
      NodeProcess first = network.machineOf(hub, "first");
      NodeProcess second = network.machineOf(hub, "second");
      upgrade(network, List.of(first, second), alice, bob, List.of(first, second, alice, bob));
    }
  }

  private static void upgrade(
      ProcessNetwork network,
      List<NodeProcess> machines,
      NodeProcess alice,
      NodeProcess bob,
      List<NodeProcess> order)
      throws Exception {
    for (NodeProcess node : order) {
      assertThat(node.start(released).version()).isEqualTo(Release.newest().version());
    }
    NodeApi hub = machines.get(0).api();
    Accounts accounts = new Accounts(network, hub, List.of(alice.api(), bob.api()));
    try (SteadyPayments load = new SteadyPayments(network, accounts, alice.api(), bob.api())) {
      load.awaitMore(PAYMENTS);
      for (NodeProcess node : order) {
        node.stop();
        assertThat(node.start(Build.TODAY).version()).isNotEqualTo(Release.newest().version());
        load.awaitMore(PAYMENTS);
      }
      load.finish();
    }
    accounts.closeAndCheck(hub);
  }
}
