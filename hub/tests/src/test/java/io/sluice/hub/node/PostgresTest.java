package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** The hub and Bob start on H2, and move to PostgreSQL with their channels open. */
@Order(1)
class PostgresTest extends HubAndPeersFixture {
  private static final int AMOUNT = 10;
  private static final int FEE = 1;

  private final TestPostgres server = TestPostgres.own();
  private final HttpClient http = HttpClient.newHttpClient();
  private volatile boolean enough;

  @AfterEach
  void stopPaying() {
    enough = true;
  }

  @Test
  void paymentsGoOnThroughCrashesOfTheDatabaseAndTheChainPaysTheRightTotals() throws Exception {
    alice.pay(bob, 20_000);
    String idleChannel = network.peer().open(hub, 0, 0);
    hub.with(proposal -> Optional.empty(), Duration.ofMillis(200));
    move(hub);
    move(bob);
    startAndConnectHub();
    bob.start().connect(hub);
    AtomicInteger toBob = new AtomicInteger();
    AtomicInteger toAlice = new AtomicInteger();
    CompletableFuture<?> load =
        CompletableFuture.allOf(
            keepPaying(alice, bob, toBob),
            keepPaying(alice, bob, toBob),
            keepPaying(bob, alice, toAlice),
            keepPaying(bob, alice, toAlice));

    for (int round = 0; round < (SOAK ? 10 : 1); round++) {
      awaitMore(load, toBob, toAlice);
      server.crash();
      Network.eventually().until(() -> health(hub) == 503);
      assertThat(hub.alarms()).anyMatch(alarm -> alarm.contains("waits for its database"));
      assertThat(hub.alarms().toString()).doesNotContain(TestPostgres.PASSWORD);
      // Loading a channel makes its shard write.
      CompletableFuture<JsonNode> loading =
          hub.callAsync("chan_getChannelState", "channelAddress", idleChannel);
      if (round == 0) {
        // The outage outlasts a request to a channel, and so the shorter time-out of sharding too.
        assertThatThrownBy(loading.orTimeout(3, TimeUnit.MINUTES)::join)
            .hasMessageContaining("did not answer");
        assertThat(health(hub)).isEqualTo(503);
      }
      server.start();
      Network.eventually().until(() -> health(hub) == 200 && hub.alarms().isEmpty());
      Network.eventually()
          .ignoreException(RefusedException.class)
          .until(() -> hub.status(idleChannel), "open"::equals);
    }
    awaitMore(load, toBob, toAlice);
    enough = true;
    load.join();

    long aliceGain = -20_020 - toBob.get() * (AMOUNT + FEE) + toAlice.get() * AMOUNT;
    long bobGain = 20_000 + toBob.get() * AMOUNT - toAlice.get() * (AMOUNT + FEE);
    hub.awaitBalances(aliceChannel, 100_000 + aliceGain, -aliceGain);
    hub.awaitBalances(bobChannel, bobGain, 50_000 - bobGain);
    hub.close(aliceChannel);
    hub.close(bobChannel);
    alice.awaitGain(aliceGain);
    bob.awaitGain(bobGain);
    hub.awaitGain(20 + (toBob.get() + toAlice.get()) * FEE);
  }

  @Test
  void aRecoveredDatabaseFreezesTheChannelsByItself() {
    String name = TestPostgres.nameOf(move(hub));
    server.run("CREATE DATABASE " + name + "_old TEMPLATE " + name);
    startAndConnectHub();
    alice.payDirectly(aliceChannel, 5);
    assertRefused(
        Reason.INVALID_CONFIGURATION,
        "PostgreSQL's tools",
        () -> hub.call("backup_create", "directory", network.newDirectory()));

    // A hub also stops while its database is away, with a write waiting.
    server.run("DROP DATABASE " + name + " WITH (FORCE)");
    Network.eventually().until(() -> health(hub) == 503);
    hub.callAsync("invoice_create", "assetId", network.token, "amount", "1");
    hub.stop();
    server.run("ALTER DATABASE " + name + "_old RENAME TO " + name);

    assertThat(hub.start().status(aliceChannel)).isEqualTo("frozen");
    alice.connect(hub);
    hub.awaitBalances(aliceChannel, 99_995, 5);
    hub.call("chan_resume", "channelAddress", aliceChannel, "keep", true);
    hub.payDirectly(aliceChannel, 2);
    alice.awaitBalances(aliceChannel, 99_997, 3);
  }

  private void startAndConnectHub() {
    alice.connect(hub.start());
  }

  private DatabaseUrl move(TestNode node) {
    DatabaseUrl url = server.newDatabase();
    node.stop();
    StringWriter output = new StringWriter();
    assertThat(node.execute(output, "database", "move", url.withPassword()))
        .as("%s", output)
        .isZero();
    assertRefused(Reason.INVALID_CONFIGURATION, "database.url is not set", node::start);
    node.configured(config -> config.withDatabase(url));
    return url;
  }

  private CompletableFuture<?> keepPaying(TestNode payer, TestNode payee, AtomicInteger paid) {
    return CompletableFuture.runAsync(
        () -> {
          while (!enough) {
            // The outage is as long as the usual wait, which ends in an error if nothing is stored.
            Object[] order = {
              "invoice", payee.invoice(AMOUNT), "paymentId", UUID.randomUUID(), "waitSeconds", 600
            };
            JsonNode payment;
            do {
              payment = payer.call("pay_send", order);
            } while (payment.get("status").asText().equals("pending"));
            assertThat(payment.get("status").asText()).as("%s", payment).isEqualTo("succeeded");
            paid.incrementAndGet();
          }
        },
        work -> new Thread(work).start());
  }

  private void awaitMore(CompletableFuture<?> load, AtomicInteger... counts) {
    for (AtomicInteger count : counts) {
      int before = count.get();
      Network.eventually().until(() -> load.isDone() || count.get() > before + 5);
    }
    load.getNow(null);
  }

  private int health(TestNode node) throws IOException, InterruptedException {
    URI url = node.apiUrl().resolve("/health");
    return http.send(HttpRequest.newBuilder(url).build(), HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }
}
