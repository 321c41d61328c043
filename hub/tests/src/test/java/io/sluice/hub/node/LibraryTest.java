package io.sluice.hub.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.Channel;
import io.sluice.Event;
import io.sluice.Invoice;
import io.sluice.Money;
import io.sluice.Payment;
import io.sluice.Peer;
import io.sluice.PeerBuilder;
import io.sluice.Wallet;
import io.sluice.api.channel.CreateTransfer;
import io.sluice.api.channel.Hashlock;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.invoice.ListInvoices;
import io.sluice.api.node.CreateBackup;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.rpc.Layer;
import io.sluice.rpc.RpcException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryTest extends NetworkFixture {
  private static final Layer GREETING =
      (call, next) ->
          call.method().equals("app_greet")
              ? completedFuture(TextNode.valueOf("hello " + call.caller()))
              : next.handle(call);

  private static final BigInteger ORDER = org.web3j.crypto.Sign.CURVE_PARAMS.getN();

  @TempDir Path scratch;

  @Test
  void anApplicationPaysAndIsPaidWithAWalletThatKeepsItsKey() throws Exception {
    TestNode hub = network.hub();
    TestNode unused = network.stopped(false, PolicyConfig.DEFAULT);
    Path home = scratch.resolve("home");
    Queue<String> caps = new ConcurrentLinkedQueue<>();
    Layer notingCaps =
        (call, next) -> {
          caps.add(call.params().path("maxFee").asText());
          return next.handle(call);
        };
    PeerBuilder builder =
        Peer.at(home)
            .wallet(walletOf(unused.key, unused.address))
            .settings(ConfigFile.of(unused.config()).text())
            .layer(GREETING)
            .layer(notingCaps)
            .layer(pendingThenBusy());
    BlockingQueue<Event> events = new LinkedBlockingQueue<>();
    String cursor;
    try (Peer peer = builder.start()) {
      peer.listen(
          event -> {
            events.add(event);
            throw new IllegalStateException("a bug, after which it is still told");
          });
      Channel channel = peer.open(hub.endpoint()).join();
      peer.deposit(channel, peer.money("0.000000000000005 TST"), "first").join();
      network.deployDepositFactory();
      hub.set(Map.of("anyDepositFee", true));
      assertThat(peer.depositAddress(channel, "TST").join().fee()).isEqualTo(peer.money("0 TST"));
      assertThatThrownBy(peer.withdraw(channel, peer.money("1 TST"), "0x1")::join)
          .cause()
          .isInstanceOf(RpcException.class)
          .hasMessageStartingWith("recipient: expected 0x");
      network.catchUp();

      // Blocking in a callback would stop the node, were it on one of the node's threads.
      String invoice = hub.invoice(2_000);
      assertThatThrownBy(() -> peer.pay(invoice, "one", peer.money("1 ETH")).join())
          .hasMessageContaining("expected an amount of TST");
      Payment paid =
          peer.pay(invoice, "one", peer.money("0 TST"))
              .thenApply(first -> peer.pay(invoice, "one").join())
              .join();
      assertThat(paid.amount().units()).isEqualTo(2_000);
      assertThatThrownBy(peer.pay(invoice)::join)
          .cause()
          .isInstanceOfSatisfying(
              RpcException.class,
              error -> assertThat(error.reason()).isEqualTo("INVOICE_ALREADY_PAID"));
      Network.eventually().until(() -> hub.transfers(channel.id()).isEmpty());
      assertThat(caps).contains("0");
      cursor = bePaidBy(hub, peer, events).cursor();
      assertAPendingPaymentMayHaveHappened(peer, invoice);
      assertRefusesMetadataThatItCouldNotRead(peer, channel);
      assertThat(greetingAt(home)).isEqualTo("hello owner");
      assertThatThrownBy(builder::start)
          .isInstanceOf(RpcException.class)
          .hasMessageContaining("is in use");
    }

    events.clear();
    Path backups = scratch.resolve("backups");
    try (Peer peer = builder.start()) {
      peer.call(new CreateBackup().withDirectory(backups.toString())).join();
      Channel channel =
          peer.deposit(peer.channels().join().get(0), peer.money("0.000000000000005 TST"), "first")
              .join();
      assertThat(channel.balances()).contains(peer.money("0.0000000000000035 TST"));
      assertAWithdrawalNamesItsTransaction(peer, channel);
      assertIsGivenCapacity(hub, peer, channel);
      assertTipsAndRefunds(hub, peer);
      assertThat(peer.closeChannel(channel).join().status()).isEqualTo("closed");
      peer.listen(cursor, events::add);
      assertThat(events.poll(2, TimeUnit.MINUTES).type()).startsWith("withdrawal.");
    }
    assertThat(network.tokens(unused.address)).isEqualTo(Network.TOKENS - 1_500);
    assertThat(home.resolve("key.json")).doesNotExist();
    assertRestoresElsewhere(unused, backups);
  }

  private static Event bePaidBy(TestNode hub, Peer peer, BlockingQueue<Event> events) {
    Money price = peer.money("0.0000000000000005 TST");
    assertThat(peer.invoice(price, "coffee").join().cancel().join().info().status())
        .isEqualTo(InvoiceInfo.Status.CANCELLED);
    Invoice tea =
        peer.invoice(
                new CreateInvoice(price.amount(), price.token())
                    .withMemo("tea")
                    .withReference("table 4")
                    .withHold(true))
            .join();
    assertThat(tea.isPaid()).isFalse();
    CompletableFuture<JsonNode> paying = hub.callAsync("pay_send", "invoice", tea.text());
    Network.eventually().until(() -> peer.findInvoice(tea.lockHash()).join().isHeld());
    assertThat(peer.invoices(new ListInvoices().withSearch("TABLE")).join())
        .map(Invoice::reference)
        .containsExactly(Optional.of("table 4"));
    assertThat(tea.settle().join().isPaid()).isTrue();
    TestNode.succeeded(paying.join());
    Event income =
        Network.eventually()
            .until(
                events::poll,
                event ->
                    event != null
                        && event.type().equals("transfer.succeeded")
                        && event.payment().orElseThrow().isReceived());
    assertThat(income.payment().orElseThrow().memo()).isEqualTo("tea");
    assertThat(income.info()).isInstanceOf(NodeEvent.TransferSucceeded.class);
    assertThat(peer.findInvoice(tea.lockHash()).join().isPaid()).isTrue();
    Event paid = Network.eventually().until(events::poll, Objects::nonNull);
    assertThat(paid.invoice().orElseThrow().reference()).isEqualTo("table 4");
    return paid;
  }

  /** Shows the payment "one" as pending under the id "stuck", and then refuses the repeat. */
  private static Layer pendingThenBusy() {
    AtomicBoolean answered = new AtomicBoolean();
    return (call, next) -> {
      if (!call.params().path("paymentId").asText().equals("stuck")) {
        return next.handle(call);
      }
      if (answered.getAndSet(true)) {
        throw Errors.of(Reason.BUSY.exception("too many calls"));
      }
      return next.handle(call.with("pay_get", Json.object().put("paymentId", "one")))
          .thenApply(paid -> ((ObjectNode) paid).put("status", "pending"));
    };
  }

  private void assertRefusesMetadataThatItCouldNotRead(Peer peer, Channel channel) {
    ObjectNode meta = Json.object();
    meta.withObject("/a".repeat(Json.MAX_DEPTH));
    CreateTransfer transfer =
        new CreateTransfer(
            channel.info().channelAddress(),
            network.token,
            Amount.of(1),
            new Hashlock(newSecret().hash()));
    assertThatThrownBy(peer.call(transfer.withMeta(meta))::join)
        .hasMessageContaining("meta: at most 32 levels");
  }

  private static void assertAPendingPaymentMayHaveHappened(Peer peer, String invoice) {
    assertThatThrownBy(peer.pay(invoice, "stuck")::join)
        .cause()
        .isInstanceOfSatisfying(
            RpcException.class, error -> assertThat(error.mayHaveHappened()).isTrue())
        .hasMessageContaining("payment stuck was started");
  }

  private static void assertAWithdrawalNamesItsTransaction(Peer peer, Channel channel) {
    assertThat(
            peer.withdraw(channel, peer.money("0.0000000000000001 TST"), peer.address())
                .join()
                .json()
                .has("transactionHash"))
        .isTrue();
  }

  private static void assertIsGivenCapacity(TestNode hub, Peer peer, Channel channel) {
    hub.set(Map.of("liquidityBudget", "1000000"));
    Money wanted = peer.money("0.000000000000009 TST");
    assertThat(peer.requestCapacity(channel, wanted).join().status()).isEqualTo("open");
    // The peer may see the deposit before the hub does.
    Network.eventually()
        .until(() -> hub.channel(channel.id()).at("/balances/1/amount/1").asLong() == 10_000);
  }

  /** As much goes back as has come. */
  private void assertTipsAndRefunds(TestNode hub, Peer peer) {
    String address = peer.reusableAddress("TST", "tips").join();
    String hash =
        TestNode.succeeded(
                hub.call("pay_send", "address", address, "amount", "300", "refundable", true))
            .get("lockHash")
            .asText();
    Money third = peer.money("0.0000000000000001 TST");
    Invoice tip = peer.findInvoice(hash).join();
    assertThat(tip.refund(third, "part").join().refundOf()).contains(hash);
    assertThat(tip.refund(third, "another").join().status()).isEqualTo("succeeded");

    String hubs = hub.call("address_create", "assetId", network.token).get("address").asText();
    assertThat(peer.pay(hubs, third, "thanks", "tip").join().note()).contains("thanks");
  }

  private void assertRestoresElsewhere(TestNode unused, Path backups) {
    PeerBuilder elsewhere =
        Peer.at(scratch.resolve("another"))
            .wallet(walletOf(unused.key, unused.address))
            .settings(ConfigFile.of(unused.config()).text());
    assertThat(elsewhere.restore(backups, false)).hasParent(backups);
    try (Peer peer = elsewhere.start()) {
      assertThat(
              peer.call("pay_get", Json.object().put("paymentId", "one"))
                  .join()
                  .get("status")
                  .asText())
          .isEqualTo("succeeded");
    }
  }

  @Test
  void aPeerThatCannotStartSaysWhyAndLeavesNoHome() {
    Path home = scratch.resolve("home");
    PrivateKey key = PrivateKey.random(new SecureRandom());
    assertThatThrownBy(
            Peer.at(home).wallet(walletOf(key, newAddress())).settings("role = peer")::start)
        .hasMessageContaining("signature is not that of");
    assertThatThrownBy(Peer.at(home).password("secret").settings("rol = peer")::start)
        .isInstanceOf(RpcException.class)
        .hasMessageContaining("the nearest is role");
    assertThatThrownBy(Peer.at(home).password("secret")::start)
        .hasMessageContaining("there is no node");
    assertThat(home).doesNotExist();
  }

  private static String greetingAt(Path home) {
    return new RpcClient(RunningNode.in(home).orElseThrow().apiUrl(), Home.apiTokenIn(home))
        .call("app_greet")
        .asText();
  }

  /** Like some hardware, it gives the high s that the contract would refuse. */
  static Wallet walletOf(PrivateKey key, Address claimed) {
    return new Wallet() {
      @Override
      public String address() {
        return claimed.toString();
      }

      @Override
      public byte[] sign(byte[] digest) {
        Signature low = key.sign(Bytes32.of(digest));
        return new Signature(
                low.r(),
                Bytes32.parse(
                    "0x%064x".formatted(ORDER.subtract(new BigInteger(1, low.s().toBytes())))))
            .toBytes();
      }
    };
  }
}
