package io.sluice.hub.node;

import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** A hub of three machines in this process. Alice starts at the first, and Bob at the last. */
abstract class ClusterFixture extends NetworkFixture {
  final List<TestNode> machines = new ArrayList<>();
  DatabaseUrl database;
  TestNode alice;
  TestNode bob;
  String aliceChannel;
  String bobChannel;

  @BeforeEach
  void growFromOneMachineToThree() throws IOException {
    TestNode first = network.stopped(true, PolicyConfig.DEFAULT);
    database = newDatabase();
    PostgresSetup.move(first.directory.resolve("database"), database);
    first.configured(
        config ->
            config
                .withDatabase(database)
                .withMachine(Endpoint.ANY_LOOPBACK_PORT, MachineConfig.AS_IT_LISTENS));
    machines.addAll(List.of(first, network.copyOf(first), network.copyOf(first)));
    // A role of its own, so that it alone can lose the database.
    TestPostgres.run(database, "CREATE ROLE " + role() + " SUPERUSER LOGIN");
    first.configured(
        config ->
            config.withDatabase(
                DatabaseUrl.parse(
                    database.withPassword().replace("user=postgres", "user=" + role()))));
    machines.forEach(TestNode::start);
    alice = network.peer();
    bob = network.peer();
    aliceChannel = alice.open(machines.get(0), 1_000_000, 0);
    bobChannel = bob.open(machines.get(2), 0, 1_000_000);
  }

  /** The role with which the first machine logs in to PostgreSQL. */
  String role() {
    return "first_" + TestPostgres.nameOf(database);
  }

  /** The tests share a server, which numbers its databases. */
  private static synchronized DatabaseUrl newDatabase() {
    return TestPostgres.shared().newDatabase();
  }
}
