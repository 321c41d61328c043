package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.journal.JournalSerializer;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

class ManyChannelsTest extends HubAndPeersFixture {
  private static final int CHANNELS = SOAK ? 10_000 : 1_000;

  @Test
  void aStartLoadsOnlyTheChannelsThatNeedItAndAnswersADisputeNearItsDeadline() throws IOException {
    aliceForgetsPaying(bob, 10_000);
    List<ChannelId> idle = addChannels();
    alice.dispute(aliceChannel);
    Instant deadline = alice.awaitDispute(aliceChannel);
    alice.stop();
    network.advanceTo(deadline.minus(Network.TIMING.inclusion()));
    long sent = network.transactionsOf(hub.address);

    hub.start();

    Network.eventually().until(() -> network.transactionsOf(hub.address) > sent);
    assertThat(hub.call("cluster_info").at("/members/0/channelsLoaded").asInt()).isBetween(1, 2);
    assertThat(hub.status(idle.get(0).toString())).isEqualTo("open");
    assertThat(hub.status(idle.get(1).toString())).isEqualTo("closed");
    assertThat(hub.call("node_info").get("channels").asInt()).isEqualTo(2 + CHANNELS / 2);
    network.advancePast(deadline);
    hub.awaitGain(10_010 - 50_000);
  }

  /** Every second one is closed. */
  private List<ChannelId> addChannels() {
    try (Database database = Database.open(hub.directory.resolve("database"))) {
      return database
          .write(
              handle ->
                  IntStream.range(0, CHANNELS).mapToObj(i -> add(handle, i % 2 == 1)).toList())
          .join();
    }
  }

  private ChannelId add(Handle handle, boolean closed) {
    PrivateKey peer = new PrivateKey(newSecret().value());
    ChannelParams params =
        new ChannelParams(
            network.chain.ledger(),
            new Party(peer.address(), peer.address()),
            new Party(hub.address, hub.address),
            Network.DISPUTE_TIMEOUT,
            Bytes32.ZERO);
    append(handle, params.id(), 1, new Opening(params, hub.address, peer.publicKey(), 0));
    if (closed) {
      append(handle, params.id(), 2, new Commit(List.of(new ChannelEvent.DisputeChosen())));
    }
    ChannelTable.insert(
        handle,
        new ChannelRow(
            params.id(),
            params.ledger().chainId(),
            peer.address(),
            Instant.EPOCH,
            false,
            false,
            closed));
    return params.id();
  }

  private static void append(Handle handle, ChannelId channel, long number, JournalEntry entry) {
    JournalSerializer serializer = new JournalSerializer();
    handle.execute(
        """
        INSERT INTO event_journal (persistence_id, sequence_number, writer, write_timestamp,
          adapter_manifest, event_ser_id, event_ser_manifest, event_payload)
        VALUES (?, ?, 'test', 0, '', ?, ?, ?)
        """,
        "channel|" + channel,
        number,
        serializer.identifier(),
        serializer.manifest(entry),
        serializer.toBinary(entry));
  }
}
