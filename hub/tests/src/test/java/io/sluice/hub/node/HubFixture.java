package io.sluice.hub.node;

import org.junit.jupiter.api.BeforeEach;

/** Gives each test a running hub with no channels. */
abstract class HubFixture extends NetworkFixture {
  TestNode hub;

  @BeforeEach
  void startHub() {
    hub = network.hub();
  }
}
