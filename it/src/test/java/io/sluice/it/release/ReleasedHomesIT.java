package io.sluice.it.release;

import static io.sluice.it.release.LocalChain.COIN;
import static io.sluice.it.release.NodeApi.eventually;
import static io.sluice.it.release.ProcessNetwork.TOKENS;
import static io.sluice.it.release.ProcessNetwork.WEI;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.cli.Main;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's nodes take over what each release's left. {@link NetworkRecorder} has the story. */
class ReleasedHomesIT {
  /** 70 invoices, two locks, a stream's two bills, two proofs and two more invoices. */
  private static final long PAID_TO_BOB =
      70 * 10_000 + 20_000 + 30_000 + 6_000 + 3_000 + 3_000 + Shop.PRICE + 40_000 + 50_000;

  /** The hub's run-time settings: 10 for each of those payments, and a thousandth. */
  private static final long FEES = 78 * 10 + PAID_TO_BOB / 1_000;

  private static final long PAID_TO_HUB = PAID_TO_BOB + FEES + 777;
  private static final long WITHDRAWN_BY_BOB = 100_000 + 200_000;

  @TempDir Path directory;

  static Stream<Arguments> recordings() {
    return Release.all().stream()
        .flatMap(
            release -> Stream.of(Engine.values()).map(engine -> Arguments.of(release, engine)));
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void homesOpenWholeAndTheirWorkCompletes(Release release, Engine engine) throws Exception {
    try (RecordedNetwork network = new RecordedNetwork(release.network(engine), directory)) {
      Notes notes = network.notes;
      AnswerCheck check = new AnswerCheck(Changelog.ofCheckout().namesSince(release));
      network.killWhileMigrating("bob");
      // Bob is read before he can reach the hub, which holds a payment for him.
      try (ServerSocket noHub = RecordedNetwork.reserve(notes.hubPort())) {
        check.repeat(network.start("bob"), notes.answers().get("bob"));
        network.stop("bob");
      }
      NodeApi hub = network.start("hub");
      check.repeat(hub, notes.answers().get("hub"));
      NodeApi alice = network.start("alice");
      check.repeat(alice, notes.answers().get("alice"));

      network.chain.setMining(true);
      NodeApi bob = network.start("bob");
      try (Shop shop = new Shop(Build.TODAY, bob.home(), notes.shopPort(), notes.servicePort())) {
        hub.awaitPeers(2);
        finishPayments(notes, alice, bob);
        finishStream(notes, alice, bob);
        useProofs(notes, shop, alice, bob);
      }
      awaitSuccess(bob, "unmined");
      closeChannels(notes, hub, alice, bob);

      network.chain.advance(Duration.ofDays(2).plusMinutes(1));
      for (NodeApi side : List.of(alice, hub)) {
        assertThat(side.awaitPayout(notes.disputedChannel(), COIN)).containsExactly(WEI, 0L);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("io.sluice.it.release.Release#all")
  void aBackupRestoresAndItsChannelsResume(Release release) throws Exception {
    try (RecordedNetwork network = new RecordedNetwork(release.network(Engine.H2), directory)) {
      Notes notes = network.notes;
      Path password = Files.writeString(directory.resolve("password"), ProcessNetwork.PASSWORD);
      PrivateFiles.deleteTree(network.home("hub").resolve("database"));
      sluice(
          network.home("hub"),
          "restore",
          "" + directory.resolve("backup"),
          "--password-file",
          "" + password);

      NodeApi hub = network.start("hub");
      hub.awaitStatus(notes.aliceChannel(), "frozen");
      new AnswerCheck(Changelog.ofCheckout().namesSince(release))
          .repeat(
              hub,
              notes.answers().get("hub").stream()
                  .filter(
                      answer ->
                          answer
                              .method()
                              .matches("pay_list|earnings_get|settings_get|settlement_list"))
                  .toList());

      network.chain.setMining(true);
      NodeApi alice = network.start("alice");
      // Her third lock is newer than the backup, so the hub has to learn of it from her.
      eventually()
          .until(
              () ->
                  hub.call("chan_getActiveTransfers", "channelAddress", notes.aliceChannel()).size()
                      == 3);
      hub.call("chan_resume", "channelAddress", notes.aliceChannel(), "keep", true);
      alice.pay(hub.invoice(notes.token(), 1_000));
    }
  }

  private static void finishPayments(Notes notes, NodeApi alice, NodeApi bob) {
    awaitSuccess(alice, "held");
    notes.locks().forEach((preImage, lock) -> NetworkRecorder.resolve(bob, lock, preImage));
    alice.withToken(notes.payToken()).pay(notes.openInvoice());
    for (JsonNode invoice : List.of(notes.heldInvoice(), notes.openInvoice())) {
      eventually().until(() -> bob.statusOf(invoice), "paid"::equals);
    }
    assertRefused(
        Reason.UNAUTHORIZED, () -> alice.withToken(notes.revokedToken()).call("node_info"));
  }

  private static void finishStream(Notes notes, NodeApi alice, NodeApi bob) {
    NodeApi consumer = alice.withToken(notes.payToken());
    for (NodeApi side : List.of(consumer, bob)) {
      side.call("stream_report", "streamId", notes.stream(), "bytes", 9_000);
    }
    consumer.call("stream_close", "streamId", notes.stream());
    for (NodeApi side : List.of(consumer, bob)) {
      JsonNode settled =
          eventually()
              .until(
                  () -> side.call("stream_get", "streamId", notes.stream()),
                  stream -> stream.path("settled").asBoolean());
      assertThat(settled.path("paid").asLong()).as(settled::toString).isEqualTo(9_000);
    }
    assertThat(alice.call("token_list").at("/0/budgets/0/spent").asLong())
        .isEqualTo(6_016 + 3_013 + 40_050);
  }

  private void useProofs(Notes notes, Shop shop, NodeApi alice, NodeApi bob) throws IOException {
    Path page = directory.resolve("page");
    sluice(
        alice.home(),
        Stream.concat(Stream.of(shop.fetch()), Stream.of("-o", "" + page)).toArray(String[]::new));
    assertThat(page).hasContent(Shop.PAGE);
    assertThat(alice.call("pay_list", "prefix", "x402-")).as("paid only once").hasSize(1);
    assertThat(alice.home().resolve("purchases")).isEmptyDirectory();
    ObjectNode replay = ((ObjectNode) notes.spentProof()).put("requestId", "second");
    assertRefused(Reason.PROOF_SPENT, () -> bob.client().call("paywall_redeem", replay));
  }

  private static void closeChannels(Notes notes, NodeApi hub, NodeApi alice, NodeApi bob) {
    String token = notes.token();
    long bobs = TOKENS + PAID_TO_BOB - WITHDRAWN_BY_BOB;
    for (NodeApi side : List.of(alice, hub)) {
      side.awaitBalances(notes.aliceChannel(), token, TOKENS - PAID_TO_HUB, TOKENS + PAID_TO_HUB);
      side.awaitBalances(notes.aliceChannel(), COIN, WEI + 1_000, WEI + 2_000);
    }
    bob.awaitBalances(notes.bobChannel(), token, bobs, TOKENS - PAID_TO_BOB);
    alice.call("chan_close", "channelAddress", notes.aliceChannel());
    bob.call("chan_close", "channelAddress", notes.bobChannel());
    assertThat(hub.awaitPayout(notes.aliceChannel(), token))
        .containsExactly(TOKENS - PAID_TO_HUB, TOKENS + PAID_TO_HUB);
    assertThat(hub.awaitPayout(notes.aliceChannel(), COIN))
        .containsExactly(WEI + 1_000, WEI + 2_000);
    assertThat(hub.awaitPayout(notes.bobChannel(), token))
        .containsExactly(bobs, TOKENS - PAID_TO_BOB);
  }

  private static void awaitSuccess(NodeApi node, String paymentId) {
    JsonNode ended =
        eventually()
            .until(
                () -> node.call("pay_get", "paymentId", paymentId),
                payment -> !payment.path("status").asText().equals("pending"));
    assertThat(ended.path("status").asText()).as(ended::toString).isEqualTo("succeeded");
  }

  private static void assertRefused(Reason reason, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            RefusedException.class, refusal -> assertThat(refusal.reason()).isEqualTo(reason));
  }

  private static void sluice(Path home, String... arguments) {
    StringWriter output = new StringWriter();
    PrintWriter both = new PrintWriter(output, true);
    String[] all =
        Stream.concat(Stream.of("--home", "" + home), Stream.of(arguments)).toArray(String[]::new);
    assertThat(Main.execute(both, both, all)).as(output::toString).isZero();
  }
}
