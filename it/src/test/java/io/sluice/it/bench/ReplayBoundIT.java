package io.sluice.it.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The hub's {@code JournalTest} does the same in small. */
@EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
class ReplayBoundIT {
  private static final int UPDATES = 21_000;
  private static final int KILLS = 3;

  private volatile CompletableFuture<Report> outcome = new CompletableFuture<>();

  @Test
  void aKilledHubReplaysLittleAndHasTheSameStateHoweverLongTheHistory(@TempDir Path directory)
      throws IOException {
    DatabaseUrl url = TestPostgres.own().newDatabase();
    try (BenchChain chain = BenchChain.start(directory, Amount.ZERO);
        BenchHub hub =
            BenchHub.start(
                directory,
                chain,
                List.of(BenchHub.singleMachine(chain).withDatabase(url)),
                List.of());
        PeerThreads threads = new PeerThreads();
        MemoryPeer alice =
            new MemoryPeer(
                chain.shared(),
                threads,
                hub.address(),
                (state, reports) -> reports.forEach(outcome::complete))) {
      alice.open(hub.nextAddress());
      ChannelId channel = alice.state().id();
      Address token = chain.asset().token();
      chain.deliverTo(alice);
      chain.deposit(
          List.of(
              new LedgerCall.Deposit(
                  alice.state().params(), alice.address(), token, Amount.of(UPDATES))));
      Load.require(
          () ->
              !alice.state().available(token).isZero()
                  && hub.balancesOf(channel).contains(Amount.of(UPDATES)),
          "no deposit");

      int paid = 0;
      for (int round = 1; round <= KILLS; round++) {
        for (; paid < UPDATES * round / KILLS; paid++) {
          outcome = new CompletableFuture<>();
          alice.tell(new Input.SendPayment(new PaymentId("payment-" + paid), token, Amount.of(1)));
          assertThat(outcome.orTimeout(2, TimeUnit.MINUTES).join())
              .isInstanceOf(Report.Succeeded.class);
        }
        hub.machines().get(0).kill();

        // Two intervals at most: the kill may come between an event and its snapshot.
        assertThat(
                rows(
                    url,
                    channel,
                    "(SELECT MAX(sequence_number) FROM snapshot WHERE persistence_id = :id)"))
            .isLessThanOrEqualTo(400);
        assertThat(rows(url, channel, "0")).isBetween(1L, 800L);
        hub.machines().get(0).startAgain();
        assertThat(hub.balancesOf(channel))
            .containsExactly(Amount.of(UPDATES - paid), Amount.of(paid));
        Load.require(() -> alice.redial().join(), "the hub did not come back");
      }
      assertThat(alice.state().outgoing().base().version()).isEqualTo(UPDATES);
    }
  }

  private static long rows(DatabaseUrl url, ChannelId channel, String after) {
    return Jdbi.create(url.withPassword())
        .withHandle(
            handle ->
                handle
                    .createQuery(
                        "SELECT COUNT(*) FROM event_journal WHERE persistence_id = :id AND sequence_number > "
                            + after)
                    .bind("id", "channel|" + channel)
                    .mapTo(long.class)
                    .one());
  }
}
