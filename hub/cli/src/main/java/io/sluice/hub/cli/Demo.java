package io.sluice.hub.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Durations;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.time.Polling;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The demo's story, told through the nodes' API: Alice pays Bob's invoices, and both close. */
record Demo(Description devnet, Consumer<String> progress) {
  private static final Duration CLOSE_LIMIT = Duration.ofMinutes(5);
  private static final int SMALL_PAYMENTS = 100;

  DemoPayouts run() {
    Description.Chain chain = devnet.chain();
    payAndTell(chain.testToken(), "20", "a book");
    payAndTell(chain.testToken(), "2.5", "a coffee");
    payAndTell(chain.coin(), "1.5", "a bicycle");
    payMany(chain.testToken(), "0.1");

    try (Wallets wallets = Wallets.connect(chain.rpcUrl())) {
      DemoPayouts.Balances before = DemoPayouts.Balances.read(devnet, wallets);
      progress.accept("Closing both channels on chain");
      List<ChannelView> closing =
          Devnet.PEERS.stream()
              .map(
                  name ->
                      ChannelView.named(Optional.empty(), new NodeClient(devnet.node(name).home())))
              .map(channel -> channel.call("chan_close", RpcClient.params()))
              .toList();
      List<JsonNode> closed = closing.stream().map(Demo::awaitClosed).toList();
      progress.accept("Reading the payouts from the chain");
      return DemoPayouts.of(devnet, closed, before, DemoPayouts.Balances.read(devnet, wallets));
    }
  }

  private void payAndTell(AssetConfig asset, String number, String memo) {
    Amount fee = pay(asset, number, memo).join();
    progress.accept(
        "Alice paid Bob's invoice of %s %s for %s; the hub's fee was %s"
            .formatted(number, asset.symbol(), memo, asset.denomination().format(fee.units())));
  }

  private void payMany(AssetConfig asset, String number) {
    List<CompletableFuture<Amount>> payments =
        IntStream.rangeClosed(1, SMALL_PAYMENTS)
            .mapToObj(page -> pay(asset, number, "page " + page))
            .toList();
    Amount fees = payments.stream().map(CompletableFuture::join).reduce(Amount.ZERO, Amount::plus);
    progress.accept(
        "Alice paid %d invoices of %s %s at once; the hub's fees were %s"
            .formatted(
                payments.size(),
                number,
                asset.symbol(),
                asset.denomination().format(fees.units())));
  }

  /** Gives the hub's fee. */
  private CompletableFuture<Amount> pay(AssetConfig asset, String number, String memo) {
    JsonNode terms =
        RpcClient.params()
            .put("assetId", asset.token().toString())
            .put("amount", asset.denomination().parse(number).toString())
            .put("memo", memo);
    RpcClient alice = devnet.node(Devnet.ALICE).client();
    RpcClient bob = devnet.node(Devnet.BOB).client();
    return bob.callAsync("invoice_create", terms)
        .thenCompose(
            made ->
                alice.callAsync("pay_send", RpcClient.params().set("invoice", made.get("invoice"))))
        .thenApply(
            payment -> {
              if (!payment.path("status").asText().equals("succeeded")) {
                throw new CommandFailure(
                    "a payment did not succeed: "
                        + payment.at("/failure/message").asText("it is still pending"));
              }
              return Amount.parse(payment.path("fee").asText());
            });
  }

  private static JsonNode awaitClosed(ChannelView channel) {
    Supplier<ChannelView> now = () -> ChannelView.withId(channel.id(), channel.node());
    if (!Polling.until(() -> now.get().isClosed(), CLOSE_LIMIT)) {
      throw new CommandFailure(
          "a channel is still " + now.get().status() + " after " + Durations.format(CLOSE_LIMIT));
    }
    return now.get().json();
  }
}
