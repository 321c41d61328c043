package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reorgs past the confirmed blocks, as an operator meets them. */
class NodeReorgTest extends HubAndPeersFixture {
  @Test
  void onlyAChannelWhoseDepositStaysAwayIsFrozenAndResumeClosesIt() {
    Runnable reorg = network.fork();
    depositCoins();
    hub.stop();
    reorg.run();
    alice.awaitStatus(aliceChannel, "frozen");
    depositCoins();
    alice.awaitStatus(aliceChannel, "open");

    // The hub finds the same deposit in another block.
    hub.start();
    network.catchUp();
    alice.connect(hub);
    bob.connect(hub);
    alice.pay(bob, 100);
    assertThat(
            hub.call("events_list", "after", "0", "types", List.of("channel.frozen")).get("events"))
        .isEmpty();

    reorg = network.fork();
    alice.deposit(aliceChannel, network.token, 500).join();
    assertThat(BookChecks.entries(alice, "deposit")).endsWith("wallet>channels 500");
    network.catchUp();
    reorg.run();
    hub.awaitAlarm("or a reorg that changed them (see the log): 1 of");
    alice.awaitStatus(aliceChannel, "frozen");
    network.catchUp();
    hub.payDirectly(bobChannel, 1);

    hub.call("chan_resume", "channelAddress", aliceChannel, "keep", true);
    alice.call("chan_resume", "channelAddress", aliceChannel, "close", true);
    alice.awaitStatus(aliceChannel, "closed");
    assertThat(network.tokens(alice.address)).isBetween(Network.TOKENS - 110, Network.TOKENS - 100);
    Network.eventually().until(() -> hub.alarms().isEmpty());
    BookChecks.awaitBalanced(hub);
    assertThat(BookChecks.entries(alice, "deposit"))
        .containsExactly("wallet>channels 100000", "outside>channels 5");
  }

  private void depositCoins() {
    network.depositAsStranger(alice.address, ChannelId.parse(aliceChannel), 5);
    network.catchUp();
  }
}
