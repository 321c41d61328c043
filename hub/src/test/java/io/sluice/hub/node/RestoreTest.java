package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.persistence.backup.DirectoryStore;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RestoreTest extends ThroughHub {
  @Test
  void aRestoredNodeIsFrozenTakesTheNewerHalvesAndPaysAgainOnceResumed() {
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
    assertRefused(
        Reason.CHANNEL_NOT_OPEN,
        "frozen",
        () -> alice.call("chan_dispute", "channelAddress", aliceChannel));
    alice.connect(hub.start());
    alice.awaitBalances(aliceChannel, 96_997, 3_003);
    assertRefused(Reason.CHANNEL_NOT_OPEN, "frozen", () -> alice.payDirectly(aliceChannel, 1));

    alice.call("chan_resume", "channelAddress", aliceChannel);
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
  void anOldDatabaseThatNobodyDeclaredFreezesAtTheFirstSync() throws IOException {
    aliceForgetsPaying(bob, 1_000);

    alice.connect(hub.start());

    alice.awaitStatus(aliceChannel, "frozen");
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
  }

  @Test
  void aNodeWithOnlyItsKeyFindsItsChannelAndGetsItsFundsOut() {
    alice.pay(bob, 10_000);
    bob.awaitBalances(bobChannel, 10_000, 40_000);
    bob.stop();

    TestNode again = network.withKey(bob.key, false, PolicyConfig.DEFAULT).start();

    assertThat(again.status(bobChannel)).isEqualTo("frozen");
    assertThat(again.alarms()).anyMatch(alarm -> alarm.contains("Frozen"));
    again.connect(hub);
    again.awaitBalances(bobChannel, 10_000, 40_000);
    again.call("chan_resume", "channelAddress", bobChannel);
    again.awaitStatus(bobChannel, "closed");
    assertGained(again, 10_000);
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

  /** Last, as it leaves the chain with slower blocks. */
  @Test
  @Order(Integer.MAX_VALUE)
  void aDepositThatWasPendingInTheBackupIsNotMadeAgain() {
    network.ask("evm_setIntervalMining", 0);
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
    network.ask("evm_setIntervalMining", 1);

    alice.restore(directory, true);
    alice
        .start()
        .call("wallet_send", "assetId", network.token, "amount", "1", "recipient", newAddress());
    network.catchUp();

    assertThat(alice.channel(aliceChannel).at("/balances/0/amount/0").asLong()).isZero();
  }
}
