package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertAll;

import io.sluice.PayingClient;
import io.sluice.Peer;
import io.sluice.hub.buyer.Buyer;
import io.sluice.hub.buyer.PurchaseLimits;
import io.sluice.hub.buyer.SpendingBudget;
import io.sluice.hub.cli.Main;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.rpc.RpcException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The clients that pay a paywall: {@code fetch} and the library's. */
class BuyerTest extends PaywallFixture {
  @TempDir Path scratch;

  @Test
  void aClientPaysOnceAndWithinItsLimits() throws Exception {
    assertThat(fetch("/page", "--max-price", units(99)).errors()).contains("above the limit");
    assertThat(fetch("/page", "--max-price", "1 ETH").errors()).contains("the limit is in ETH");
    assertThat(fetch("/page", "--max-price", units(100), "--max-fee", "0 TST").errors())
        .contains("FEE_TOO_HIGH");
    assertThat(fetch("/page", "--max-price", units(100), "--budget", units(100)).errors())
        .contains("BUDGET_EXCEEDED");
    assertThat(shop.served).isEmpty();
    shop.status = 500;
    assertThat(fetch("/page", "--max-price", units(100)).errors())
        .contains("status 500", "The payment is kept");
    // As a process that was killed would have left it.
    try (Stream<Path> kept = Files.list(alice.directory.resolve("purchases"))) {
      Path file = kept.findFirst().orElseThrow();
      Files.move(
          file,
          Path.of(file.toString().replace(".0_0.", "." + ProcessHandle.current().pid() + "_1.")));
    }
    shop.status = 200;
    shop.fault = Shop.Fault.HALF_AN_ANSWER;
    assertThat(fetch("/page", "--max-price", units(100)).errors())
        .contains("failed")
        .doesNotContain("Paid");
    shop.fault = Shop.Fault.NONE;
    assertThat(fetch("/page", "--max-price", units(100)))
        .isEqualTo(new Fetched(0, "0 bytes for /app/page", ""));
    assertThat(fetch("/page", "--max-price", units(100), "-d", "four").body())
        .isEqualTo("4 bytes for /app/page");
    alice.awaitBalances(aliceChannel, 100_000 - 2 * 101, 2 * 101);
    assertThat(alice.directory.resolve("purchases")).isEmptyDirectory();

    assertAll(
        this::aFailedFetchLeavesItsFileUntouched,
        this::anErrorOrAProxysAnswerCostsNoSecondPayment,
        this::anUpstreamThatBreaksOffAtOnceNeverCostsTheProof,
        this::aRedirectCostsOnePayment,
        this::aProofIsKeptUntilItsBodyHasCome,
        this::theLibraryFundsAChannelOnlyWhereAllowed);
  }

  /** Many times, since the upstream's failure races the end of the paywall's own write. */
  private void anUpstreamThatBreaksOffAtOnceNeverCostsTheProof() throws IOException {
    for (int round = 0; round < 10; round++) {
      shop.fault = Shop.Fault.HALF_AN_ANSWER;
      assertThat(fetch("/page", "--max-price", units(100)).errors()).contains("failed");
      shop.fault = Shop.Fault.NONE;
      assertThat(fetch("/page", "--max-price", units(100)))
          .isEqualTo(new Fetched(0, "0 bytes for /app/page", ""));
    }
  }

  private void aFailedFetchLeavesItsFileUntouched() throws IOException {
    Path file = Files.writeString(scratch.resolve("body"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    assertThat(fetch("/file", "--max-price", units(99)).body()).isEqualTo("old");
    shop.fault = Shop.Fault.HALF_AN_ANSWER;
    assertThat(fetch("/file", "--max-price", units(100)).body()).isEqualTo("old");
    shop.fault = Shop.Fault.NONE;
    shop.status = 404;
    Fetched missing = fetch("/free", "--max-price", units(100));
    shop.status = 200;
    assertThat(missing.body()).isEqualTo("old");
    assertThat(missing.errors()).contains("status 404", "0 bytes for /app/free");
    assertThat(scratch.toFile().list()).containsExactly("body");

    Fetched some = fetch("/file", shop.url("/dear").toString(), "--max-price", units(100));
    assertThat(some.body()).isEqualTo("old");
    Matcher rest = Pattern.compile("is in (\\S+\\.part)").matcher(some.errors());
    assertThat(rest.find()).as(some.errors()).isTrue();
    assertThat(Path.of(rest.group(1))).hasContent("0 bytes for /app/file");

    Path linked = Files.move(file, scratch.resolve("linked"));
    Files.createSymbolicLink(file, linked);
    fetch("/free", "--max-price", units(100));
    assertThat(linked).hasContent("0 bytes for /app/free");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(linked)))
        .isEqualTo("rw-------");
  }

  private void anErrorOrAProxysAnswerCostsNoSecondPayment() throws Exception {
    int before = payments();
    shop.status = 401;
    assertThat(fetch("/private", "--max-price", units(100)).errors()).contains("payment is kept");
    shop.status = 402;
    assertThat(fetch("/private", "--max-price", units(100)).errors()).contains("payment is kept");
    shop.status = 200;
    assertThat(fetch("/private", "--max-price", units(100)).status()).isZero();
    assertThat(payments()).isEqualTo(before + 1);

    // The paywall's listener refuses this as a proxy would, with no word on the proof.
    String nearlyTooLong = "X-Filler: " + "x".repeat(32_000);
    assertThat(fetch("/private", "--max-price", units(100), "-H", nearlyTooLong).errors())
        .contains("status 431", "payment is kept");
    assertThat(fetch("/private", "--max-price", units(100)).status()).isZero();
    assertThat(payments()).isEqualTo(before + 2);
  }

  private void aRedirectCostsOnePayment() throws Exception {
    int before = payments();
    shop.redirect("/dir", 301, "/app/dir/");
    assertThat(fetch("/dir", "--max-price", units(100)).body()).endsWith("/app/dir/");
    assertThat(get(buyer(Shop.FOLLOWING), "/dir").body()).endsWith("/app/dir/");
    assertThat(get(buyer(Shop.HTTP), "/dir").statusCode()).isEqualTo(301);
    assertThat(get(buyer(Shop.HTTP), "/dir").statusCode()).isEqualTo(301);
    assertThat(get(buyer(Shop.HTTP), "/dir/").statusCode()).isEqualTo(200);
    assertThat(payments()).isEqualTo(before + 3);
    assertThat(alice.directory.resolve("purchases")).isEmptyDirectory();

    for (String elsewhere : List.of("/app/free", "/app/dear")) {
      shop.redirect("/busy", 302, elsewhere);
      get(buyer(Shop.FOLLOWING), "/busy");
      shop.redirects.clear();
      assertThat(get(buyer(Shop.FOLLOWING), "/busy").body()).endsWith("/app/busy");
    }
    assertThat(payments()).isEqualTo(before + 5);
  }

  /** So a buyer that is killed in the middle of a body still has it. */
  private void aProofIsKeptUntilItsBodyHasCome() throws Exception {
    try (InputStream body =
        buyer(Shop.HTTP)
            .send(shop.get("/parts"), HttpResponse.BodyHandlers.ofInputStream())
            .body()) {
      assertThat(alice.directory.resolve("purchases")).isNotEmptyDirectory();
      shop.firstPartRead.countDown();
      body.readAllBytes();
    }
    assertThat(alice.directory.resolve("purchases")).isEmptyDirectory();
  }

  private void theLibraryFundsAChannelOnlyWhereAllowed() throws Exception {
    TestNode newcomer = network.stopped(false, PolicyConfig.DEFAULT);
    try (Peer peer = Peer.at(newcomer.directory).password("password").start()) {
      PayingClient client =
          peer.paying(Shop.HTTP, peer.money(units(2_000)), peer.money(units(4_300)));
      assertNotPaid("NO_ROUTE", client, "/page");
      assertNotPaid("NO_ROUTE", client.withTopUp(peer.money(units(2_500))), "/page");
      assertThat(
              client
                  .withTopUp(peer.money(units(2_500)), hub.endpoint())
                  .send(shop.get("/dear"), HttpResponse.BodyHandlers.ofString())
                  .body())
          .endsWith("/dear");
      assertNotPaid("INSUFFICIENT_FUNDS", client, "/dear");
      assertThat(
              client
                  .withTopUp(peer.money(units(2_500)))
                  .sendAsync(shop.get("/dear"), HttpResponse.BodyHandlers.discarding())
                  .join()
                  .statusCode())
          .isEqualTo(200);

      List<CompletableFuture<Integer>> together =
          Stream.generate(
                  () ->
                      client
                          .sendAsync(shop.get("/page"), HttpResponse.BodyHandlers.discarding())
                          .thenApply(HttpResponse::statusCode)
                          .exceptionally(refused -> 0))
              .limit(6)
              .toList();
      assertThat(together)
          .map(CompletableFuture::join)
          .containsExactlyInAnyOrder(200, 200, 0, 0, 0, 0);
      assertNotPaid("BUDGET_EXCEEDED", client, "/page");
      assertThat(client.spent().units()).isEqualTo(2 * 2_002 + 2 * 101);
      assertThat(peer.channels().join()).hasSize(1);
      assertThat(network.tokens(newcomer.address)).isEqualTo(Network.TOKENS - 5_000);
    }
  }

  private Buyer buyer(HttpClient http) {
    return new Buyer(
        http,
        alice.client(Home.apiTokenIn(alice.directory)),
        Scheduler.system(),
        alice.directory,
        new PurchaseLimits(
            network.chain.ledger().chainId(),
            network.token,
            new Denomination("TST", 18),
            Amount.of(100),
            null,
            null,
            null),
        new SpendingBudget(Amount.MAX));
  }

  private HttpResponse<String> get(Buyer buyer, String target) throws Exception {
    return buyer.send(shop.get(target), HttpResponse.BodyHandlers.ofString());
  }

  private int payments() {
    return alice.call("pay_list", "prefix", "x402-").size();
  }

  private void assertNotPaid(String reason, PayingClient client, String target) {
    assertThatThrownBy(() -> client.send(shop.get(target), HttpResponse.BodyHandlers.discarding()))
        .isInstanceOf(IOException.class)
        .cause()
        .isInstanceOfSatisfying(
            RpcException.class, error -> assertThat(error.reason()).isEqualTo(reason));
  }

  private record Fetched(int status, String body, String errors) {}

  private Fetched fetch(String target, String... options) throws IOException {
    Path body = scratch.resolve("body");
    StringWriter errors = new StringWriter();
    int status =
        Main.execute(
            new PrintWriter(Writer.nullWriter()),
            new PrintWriter(errors, true),
            Stream.concat(
                    Stream.of(
                        "--home",
                        alice.directory.toString(),
                        "fetch",
                        shop.url(target).toString(),
                        "-o",
                        body.toString()),
                    Stream.of(options))
                .toArray(String[]::new));
    return new Fetched(status, Files.exists(body) ? Files.readString(body) : "", errors.toString());
  }
}
