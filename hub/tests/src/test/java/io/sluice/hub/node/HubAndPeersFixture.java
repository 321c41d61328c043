package io.sluice.hub.node;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;

/** Alice has 100,000 tokens in her channel with a hub, and the hub has 50,000 in Bob's. */
abstract class HubAndPeersFixture extends HubFixture {
  TestNode alice;
  TestNode bob;
  String aliceChannel;
  String bobChannel;

  @BeforeEach
  void openChannels() {

    alice = network.peer();
    bob = network.peer();
    aliceChannel = alice.open(hub, 100_000, 0);
    bobChannel = bob.open(hub, 0, 50_000);
  }

  /**
   * Lets Alice pay, then gives her the database from before she did, with the hub out of her reach.
   */
  void aliceForgetsPaying(TestNode payee, long amount) throws IOException {
    alice.stop();
    Path before = alice.copyDatabase();
    alice.start().connect(hub);
    alice.pay(payee, amount);
    Network.eventually()
        .until(() -> hub.transfers(aliceChannel).isEmpty() && hub.transfers(bobChannel).isEmpty());
    alice.stop();
    hub.stop();
    alice.replaceDatabase(before);
    alice.start();
  }
}
