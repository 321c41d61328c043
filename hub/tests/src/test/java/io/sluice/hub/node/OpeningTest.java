package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.io.IOException;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@InProcess
class OpeningTest extends NetworkFixture {
  @Test
  void aRefusedProposalSaysWhyAndLeavesNoChannel() {
    TestNode alice = network.peer();
    TestNode denied = network.peer();
    Address shunned = newAddress();
    TestNode hub =
        network
            .stopped(
                true, new PolicyConfig(null, Duration.ofDays(1), Set.of(), Set.of(denied.address)))
            .with(
                proposal ->
                    proposal.payout().equals(shunned)
                        ? Optional.of(Reason.COUNTERPARTY_REFUSED.because("not to that address"))
                        : Optional.empty(),
                Duration.ofMinutes(1))
            .start();

    assertRefused(
        Reason.UNKNOWN_PEER,
        "connect",
        () -> alice.call("chan_setup", "counterpartyIdentifier", hub.address));
    assertRefused(Reason.COUNTERPARTY_REFUSED, "refused", () -> propose(denied, hub));
    assertRefused(
        Reason.COUNTERPARTY_REFUSED,
        "not to that address",
        () -> propose(alice, hub, "payoutAddress", shunned));
    assertRefused(Reason.TIMEOUT_REFUSED, "86400", () -> propose(alice, hub, "timeout", 86_401));
    assertRefused(Reason.TIMEOUT_REFUSED, "1020", () -> propose(alice, hub, "timeout", 1_019));
    assertRefused(
        Reason.TIMEOUT_REFUSED, "at least 10800", () -> propose(alice, hub, "timeout", 3_600));
    assertRefused(Reason.UNKNOWN_CHAIN, "chain 5", () -> propose(alice, hub, "chainId", 5));

    assertThat(hub.call("chan_getChannelStates")).isEmpty();
    assertThat(alice.call("chan_getChannelStates")).isEmpty();
  }

  @Test
  void anOperatorMayAcceptAShorterTimeoutThanItProposes() {
    PolicyConfig policy =
        new PolicyConfig(Duration.ofHours(1), Duration.ofDays(1), Set.of(), Set.of());
    TestNode hub = network.stopped(true, policy).start();
    TestNode alice = network.peer();

    assertRefused(
        Reason.TIMEOUT_REFUSED, "at least 3600", () -> propose(alice, hub, "timeout", 3_599));
    assertThat(hub.status(propose(alice, hub, "timeout", 3_600))).isEqualTo("open");
  }

  @Test
  void onePeersUnfundedChannelsAreLimitedAndOthersDoNotNotice() {
    TestNode hub = network.hub();
    TestNode flooder = network.peer();
    List<String> channels = Stream.generate(() -> propose(flooder, hub)).limit(8).toList();

    assertRefused(Reason.TOO_MANY_CHANNELS, "8 unfunded", () -> propose(flooder, hub));
    assertThat(hub.status(propose(network.peer(), hub))).isEqualTo("open");

    flooder.deposit(channels.get(0), network.token, 1).join();
    network.catchUp();
    assertThat(channels).doesNotHaveDuplicates().doesNotContain(propose(flooder, hub));
  }

  @Test
  void aThirdPartyTopsUpAnIdleChannelAndThePayoutAddressGetsTheRest() {
    TestNode hub =
        network
            .stopped(true, PolicyConfig.DEFAULT)
            .with(proposal -> Optional.empty(), Duration.ofMillis(20))
            .start();
    TestNode alice = network.peer();
    Address payout = newAddress();
    String channel = propose(alice, hub, "payoutAddress", payout);
    alice.deposit(channel, Network.ETH, 100).join();

    network.depositAsStranger(alice.address, ChannelId.parse(channel), 900);

    assertThat(
            alice
                .call("chan_deposit", "channelAddress", channel, "assetId", Network.ETH)
                .at("/balances/0/amount/0")
                .asLong())
        .isEqualTo(1_000);
    network.catchUp();
    alice.call("pay_send", "channelAddress", channel, "assetId", Network.ETH, "amount", "950");
    alice.close(channel);
    hub.awaitStatus(channel, "closed");
    assertThat(network.coins(payout)).isEqualTo(50);
    assertThat(network.coins(hub.address)).isEqualTo(Network.GAS.add(BigInteger.valueOf(950)));
  }

  @Test
  void aChannelThatAStrangerLogsInANodesNameIsNotTakenOn() {
    TestNode node = network.peer();
    Address stranger = newAddress();
    ChannelParams logged = unagreed(stranger, node.address);
    long noDust = 9_000_000_000_000_000L;
    network.advance(Network.TIMING.staleness().plusMinutes(1));

    network.depositAsStranger(stranger, logged, 7);
    network.catchUp();
    assertThat(node.call("chan_getChannelStates")).isEmpty();

    // The database is new, so this could be a deposit of its own that it has forgotten.
    network.depositAsStranger(node.address, logged, noDust);
    network.catchUp();
    assertThat(node.status(logged.id().toString())).isEqualTo("frozen");
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(node.channel(logged.id().toString()).at("/balances/0/amount"))
                    .map(JsonNode::asLong)
                    .containsExactly(7L, noDust));

    network.advance(Network.TIMING.minDisputeTimeout());
    node.restart();
    network.depositAsStranger(node.address, unagreed(stranger, node.address), noDust);
    network.catchUp();
    assertThat(node.call("chan_getChannelStates")).as("once the search has ended").hasSize(1);
  }

  @Test
  void aDatabaseOfAnotherKeyStopsTheNode() throws IOException {
    TestNode alice = network.peer();
    alice.stop();
    TestNode bob = network.stopped(false, PolicyConfig.DEFAULT);
    bob.replaceDatabase(alice.copyDatabase());

    assertThatThrownBy(bob::start)
        .isInstanceOf(RefusedException.class)
        .hasMessageContainingAll(alice.address.toString(), bob.address.toString());
  }

  private ChannelParams unagreed(Address alice, Address bob) {
    return new ChannelParams(
        network.chain.ledger(),
        new Party(alice, alice),
        new Party(bob, bob),
        Network.DISPUTE_TIMEOUT,
        newSecret().value());
  }

  private static String propose(TestNode proposer, TestNode other, Object... more) {
    Object[] params =
        Stream.concat(Stream.of("counterpartyIdentifier", other.endpoint()), Stream.of(more))
            .toArray();
    return proposer.call("chan_setup", params).get("channelAddress").asText();
  }
}
