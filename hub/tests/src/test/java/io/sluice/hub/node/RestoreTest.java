package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.payment.TimedIds;
import io.sluice.persistence.backup.DirectoryStore;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class RestoreTest extends HubAndPeersFixture {
  @Test
  void aRestoredNodeIsFrozenTakesTheNewerHalvesAndGoesOnOnlyWhenToldToKeepIt() {
    alice.call("token_create", "name", "old", "scopes", List.of("read"));
    String stream = alice.stream(bob, 0);
    JsonNode sold =
        alice.call("paywall_offer", "resource", "r", "amount", "5", "assetId", network.token);
    alice.pay(bob, 1_000);
    Path backup =
        Path.of(
            alice.call("backup_create", "directory", network.newDirectory()).get("file").asText());
    alice.pay(bob, 2_000);
    alice.awaitBalances(aliceChannel, 96_997, 3_003);
    alice.stop();
    hub.stop();
    long sent = network.transactionsOf(alice.address);

    assertRefused(Reason.HOME_IN_USE, "--force", () -> alice.restore(backup, false));
    assertThat(alice.restore(backup.getParent(), true).replaced()).isDirectory();
    alice.start();

    assertThat(alice.status(aliceChannel)).isEqualTo("frozen");
    assertThat(alice.alarms()).anyMatch(alarm -> alarm.contains("Frozen"));
    assertRefused(Reason.CHANNEL_NOT_OPEN, "frozen", () -> alice.dispute(aliceChannel));
    alice.connect(hub.start());
    alice.awaitBalances(aliceChannel, 96_997, 3_003);
    assertRefused(Reason.CHANNEL_NOT_OPEN, "frozen", () -> alice.payDirectly(aliceChannel, 1));

    alice.call("chan_resume", "channelAddress", aliceChannel, "keep", true);
    alice.payDirectly(aliceChannel, 7);
    hub.awaitBalances(aliceChannel, 96_990, 3_010);
    alice.awaitEvents("channel", "opened", "frozen", "resumed");
    alice.awaitEvents("node", "restored");
    assertThat(alice.call("token_list")).isEmpty();
    assertThat(alice.call("stream_get", "streamId", stream).get("closeReason").asText())
        .isEqualTo("restored");
    assertFailed(Reason.UNKNOWN_INVOICE, hub.call("pay_send", "invoice", sold.get("invoice")));
    assertThat(network.transactionsOf(alice.address)).isEqualTo(sent);
  }

  @Test
  void whatMayHaveBeenPaidSinceTheBackupIsNotPaidAgain() {
    String bobs = bob.invoice(1_000);
    JsonNode hers = alice.call("invoice_create", "assetId", network.token, "amount", "300");
    Path backups = network.newDirectory();
    alice.call("backup_create", "directory", backups);
    TestNode.succeeded(alice.call("pay_send", "invoice", bobs, "paymentId", "order-1"));
    TestNode.succeeded(hub.call("pay_send", "invoice", hers.get("invoice")));
    alice.payDirectly(aliceChannel, 7, "paymentId", "rent");
    alice.stop();

    alice.restore(backups, true);
    alice.start().connect(hub);
    alice.awaitBalances(aliceChannel, 99_292, 708);
    alice.call("chan_resume", "channelAddress", aliceChannel, "keep", true);

    assertRefused(
        Reason.HISTORY_LOST,
        "may be paid",
        () -> alice.call("pay_send", "invoice", bobs, "paymentId", "order-1"));
    assertRefused(
        Reason.HISTORY_LOST,
        "version 7",
        () -> alice.payDirectly(aliceChannel, 7, "paymentId", "rent"));
    assertRefused(
        Reason.HISTORY_LOST,
        "version 7",
        () ->
            alice.call(
                "wallet_send",
                "assetId",
                network.token,
                "amount",
                "1",
                "recipient",
                bob.address,
                "paymentId",
                "wage"));
    assertThat(alice.call("invoice_get", "lockHash", hers.get("lockHash")).get("status").asText())
        .isEqualTo("unknown");
    alice.pay(bob, 500);
    assertFailed(Reason.INVOICE_ALREADY_PAID, bob.call("pay_send", "invoice", hers.get("invoice")));
    alice.payDirectly(aliceChannel, 7, "paymentId", TimedIds.next().toString());
    hub.awaitBalances(aliceChannel, 98_784, 1_216);
  }

  @Test
  void aHomeThatIsCopiedBackIsFrozenBeforeAnyPeerShowsIt() throws IOException {
    String token = alice.token("old", "read", 0);
    alice.stop();
    Path copy = alice.copyDatabase();
    alice.copyBack(copy);
    assertThat(alice.start().status(aliceChannel))
        .as("nothing has run since the copy")
        .isEqualTo("open");
    alice.client(token).call("node_info");
    alice.call("token_revoke", "name", "old");
    alice.stop();
    hub.stop();

    alice.copyBack(copy);

    assertThat(alice.start().status(aliceChannel)).isEqualTo("frozen");
    assertRefused(Reason.UNAUTHORIZED, "token", () -> alice.client(token).call("node_info"));
  }

  @Test
  void oneForgottenSignatureFreezesTheWholeHubAndFindsTheChannelsThatItForgot() throws IOException {
    String token = hub.token("old", "read", 0);
    // Its first search for channels ends.
    network.advance(Network.TIMING.minDisputeTimeout().plusMinutes(1));
    hub.stop();
    Path snapshot = hub.copyDatabase();
    hub.start();
    String forgotten = bob.open(hub, 700, 0);
    bob.payDirectly(forgotten, 5);
    hub.stop();
    hub.replaceDatabase(snapshot);
    hub.start();
    network.catchUp();
    assertThat(hub.status(aliceChannel)).isEqualTo("open");

    bob.connect(hub);

    Network.eventually()
        .until(() -> hub.call("chan_list", "status", "frozen").get("total").asInt() == 3);
    hub.awaitStatus(aliceChannel, "frozen");
    hub.awaitBalances(forgotten, 695, 5);
    Network.eventually()
        .untilAsserted(
            () ->
                assertRefused(
                    Reason.UNAUTHORIZED, "token", () -> hub.client(token).call("node_info")));

    // Alice is away, and gets her new channel when she is back, even after a restart.
    hub.call("chan_resume", "channelAddress", aliceChannel);
    hub.stop();
    alice.connect(hub.start());
    alice.awaitStatus(aliceChannel, "closed");
    Network.eventually()
        .until(() -> alice.call("chan_list", "status", "open").get("total").asInt() == 1);
    alice.awaitGain(0);
  }

  @Test
  void aMachinesSnapshotFreezesAtTheFirstSyncAndItsDisputeWaitsForThat() throws IOException {
    aliceForgetsPaying(bob, 1_000);
    long sent = network.transactionsOf(alice.address);
    alice.dispute(aliceChannel);
    network.catchUp();

    alice.connect(hub.start());

    alice.awaitStatus(aliceChannel, "frozen");
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
    Network.eventually()
        .until(
            () ->
                alice
                    .call("events_list", "after", "0", "types", List.of("node"))
                    .toString()
                    .contains("node.restored"));
    assertThat(network.transactionsOf(alice.address)).isEqualTo(sent);
  }

  @Test
  void aNodeWithOnlyItsKeyFindsItsChannelAndGetsItsFundsOut() {
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    bob.stop();

    TestNode again = network.withKey(bob.key, false, PolicyConfig.DEFAULT).start();

    assertThat(again.status(bobChannel)).isEqualTo("frozen");
    assertThat(again.alarms()).anyMatch(alarm -> alarm.contains("Frozen"));
    assertRefused(
        Reason.HISTORY_LOST,
        "version 7",
        () ->
            again.call(
                "wallet_send",
                "assetId",
                network.token,
                "amount",
                "1",
                "recipient",
                hub.address,
                "paymentId",
                "wage"));
    again.connect(hub);
    again.awaitBalances(bobChannel, 10_000, 40_000);
    again.call("chan_resume", "channelAddress", bobChannel);
    again.awaitStatus(bobChannel, "closed");
    again.awaitGain(10_000);
    BookChecks.awaitBalanced(again);
    assertThat(BookChecks.entries(again, "lost_history"))
        .containsExactly("unrecorded>channels 10000");
  }

  @Test
  void aHubBacksItselfUpContinuouslyAndOnlyItsKeyRestoresIt() throws IOException {
    Path directory = network.newDirectory();
    hub.stop();
    hub.configured(
            config -> config.withBackup(new BackupConfig(directory, Duration.ofSeconds(1), 2)))
        .start();
    alice.connect(hub);
    alice.payDirectly(aliceChannel, 5);
    DirectoryStore store = new DirectoryStore(directory, 2);
    List<String> earlier = store.list();
    Network.eventually()
        .until(store::list, names -> names.size() == 2 && Collections.disjoint(names, earlier));
    alice.stop();
    hub.stop();
    PrivateFiles.deleteTree(hub.directory.resolve("database"));
    assertRefused(Reason.STORAGE_FAILED, "no database", hub::start);
    assertRefused(Reason.INVALID_KEY, "another key", () -> alice.restore(directory, true));

    assertThat(hub.restore(directory, false).replaced()).isNull();

    assertThat(hub.start().status(aliceChannel)).isEqualTo("frozen");
    hub.awaitBalances(aliceChannel, 99_995, 5);
    assertThat(alice.start().status(aliceChannel)).isEqualTo("open");
  }

  @Test
  void anEmptyDatabaseDoesNotPushOutTheBackupsOfTheLostOne() {
    Path directory = network.newDirectory();
    alice.call("backup_create", "directory", directory);
    alice.stop();

    TestNode again = network.withKey(alice.key, false, PolicyConfig.DEFAULT).start();
    assertRefused(
        Reason.INVALID_CONFIGURATION,
        "did not write",
        () -> again.call("backup_create", "directory", directory));

    again.stop();
    again.restore(directory, true);
    assertThat(again.start().call("backup_create", "directory", directory).get("file").asText())
        .endsWith("2.backup");
  }

  @Test
  void aChannelWhoseFirstDepositIsMinedAfterARestoreIsStillFound() {
    Path directory = network.newDirectory();
    alice.call("backup_create", "directory", directory);
    String forgotten = alice.open(hub, 0, 0);
    alice.stop();
    alice.restore(directory, true);
    alice.start();

    hub.deposit(forgotten, network.token, 5).join();
    network.catchUp();

    assertThat(alice.status(forgotten)).isEqualTo("frozen");
  }

  @Test
  void aDepositThatWasPendingInTheBackupIsNotMadeAgain() {
    network.miner.pause();
    alice.deposit(aliceChannel, Network.ETH, 700);
    Network.eventually()
        .until(() -> network.ask("txpool_status").get("pending").asText().equals("0x1"));
    Path directory = network.newDirectory();
    alice.call("backup_create", "directory", directory);
    alice.stop();
    // Its nonce goes to a transaction that the backup does not know, as after a rise of the fee.
    network.ask("anvil_dropAllTransactions");
    network.ask(
        "anvil_setNonce",
        alice.address.toString(),
        "0x" + Long.toHexString(network.transactionsOf(alice.address) + 1));
    network.miner.resume();

    alice.restore(directory, true);
    alice
        .start()
        .call("wallet_send", "assetId", network.token, "amount", "1", "recipient", newAddress());
    network.catchUp();

    assertThat(alice.channel(aliceChannel).at("/balances/0/amount/0").asLong()).isZero();
  }
}
