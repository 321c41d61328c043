package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whole nodes on the in-process bus, with every timer on a clock that the test moves. */
class MovedClockTest extends NetworkFixture {
  private static final Duration DAY = Duration.ofDays(1);

  @Test
  void aDayEndsEveryInvoiceAndLockAndRunsTheScheduledWork() throws Exception {
    TestNode hub = network.stopped(true, PolicyConfig.DEFAULT).inProcess().start();
    TestNode bob = network.stopped(false, PolicyConfig.DEFAULT).inProcess().start();
    TestNode alice =
        network
            .stopped(false, PolicyConfig.DEFAULT)
            .inProcess()
            .configured(
                config ->
                    config.withBackup(
                        new BackupConfig(Path.of("backups"), Duration.ofHours(12), 10)))
            .start();
    String aliceChannel = alice.open(hub, 100_000, 0);
    String bobChannel = bob.open(hub, 0, 50_000);
    String invoice = bob.invoice(700);
    for (int amount = 1_000; amount <= 3_000; amount += 1_000) {
      alice.lock(aliceChannel, bob, bobChannel, amount, newSecret());
    }
    Network.eventually().until(() -> backupsOf(alice) == 1);

    network.advance(DAY);

    alice.awaitBalances(aliceChannel, 100_000, 0);
    bob.awaitBalances(bobChannel, 0, 50_000);
    assertThat(alice.transfers(aliceChannel)).isEmpty();
    assertRefused(
        Reason.INVOICE_EXPIRED, "expired", () -> alice.call("pay_send", "invoice", invoice));
    Network.eventually().until(() -> backupsOf(alice) == 2);
    alice.pay(bob, 500);
    bob.awaitBalances(bobChannel, 500, 49_500);
    network.whileProviderIsPaused(() -> readsOfTheChainDoNotWaitForIt(alice, aliceChannel));
  }

  private void readsOfTheChainDoNotWaitForIt(TestNode node, String channel) {
    assertRefused(Reason.CHAIN_UNREACHABLE, "has answered for 5 s", () -> node.call("wallet_get"));

    network.time.advance(Network.TIMING.staleness().plusMinutes(1));

    assertRefused(Reason.CHAIN_STALE, "no provider answers", () -> node.call("wallet_get"));
    assertRefused(
        Reason.CHAIN_STALE,
        "no provider answers",
        () -> node.withdraw(channel, network.token, 1, node.address));
    assertThat(
            node.call("chan_inspect", "channelAddress", channel)
                .at("/chainFailure/reason")
                .asText())
        .isEqualTo("CHAIN_STALE");
  }

  private static long backupsOf(TestNode node) throws IOException {
    Path directory = node.directory.resolve("backups");
    if (Files.notExists(directory)) {
      return 0;
    }
    try (Stream<Path> files = Files.list(directory)) {
      return files.filter(file -> file.toString().endsWith(".backup")).count();
    }
  }
}
