package io.sluice.hub.cli.devnet;

import io.sluice.api.FailureInfo;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.CloseChannel;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Durations;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.devnet.Waiting;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The demo's steps, all through the nodes' API: Alice, who has no gas, pays Bob's invoices, he pays
 * one of hers, and both close.
 */
record Demo(Description devnet, Consumer<String> progress) {
  private static final Duration CLOSE_LIMIT = Duration.ofMinutes(5);
  private static final int SMALL_PAYMENTS = 100;

  DemoPayouts run() {
    Description.Chain chain = devnet.chain();
    payAndReport(chain.testToken(), "20", "a book");
    payAndReport(chain.testToken(), "2.5", "a coffee");
    Amount fee = pay(Devnet.BOB, Devnet.ALICE, chain.coin(), "0.5", "a bicycle").join();
    progress.accept(
        "Bob paid Alice's invoice of 0.5 ETH for a bicycle; the hub's fee was "
            + chain.coin().denomination().format(fee.units()));
    payMany(chain.testToken(), "0.1");

    try (Wallets wallets = Wallets.connect(chain.rpcUrl())) {
      DemoPayouts.Balances before = DemoPayouts.Balances.read(devnet, wallets);
      progress.accept("Closing both channels on chain; the hub sends Alice's transaction");
      List<ChannelView> closing =
          Devnet.PEERS.stream()
              .map(
                  name ->
                      ChannelView.named(Optional.empty(), new NodeClient(devnet.node(name).home())))
              .toList();
      closing.forEach(channel -> channel.node().call(new CloseChannel(channel.id())));
      List<ChannelInfo> closed = closing.stream().map(Demo::awaitClosed).toList();
      progress.accept("Reading the payouts from the chain");
      return DemoPayouts.of(devnet, closed, before, DemoPayouts.Balances.read(devnet, wallets));
    }
  }

  private void payAndReport(AssetConfig asset, String number, String memo) {
    Amount fee = pay(Devnet.ALICE, Devnet.BOB, asset, number, memo).join();
    progress.accept(
        "Alice paid Bob's invoice of %s %s for %s; the hub's fee was %s"
            .formatted(number, asset.symbol(), memo, asset.denomination().format(fee.units())));
  }

  private void payMany(AssetConfig asset, String number) {
    List<CompletableFuture<Amount>> payments =
        IntStream.rangeClosed(1, SMALL_PAYMENTS)
            .mapToObj(page -> pay(Devnet.ALICE, Devnet.BOB, asset, number, "page " + page))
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
  private CompletableFuture<Amount> pay(
      String from, String to, AssetConfig asset, String number, String memo) {
    CreateInvoice terms =
        new CreateInvoice(asset.denomination().parse(number), asset.token()).withMemo(memo);
    ApiClient payer = devnet.node(from).client();
    return devnet
        .node(to)
        .client()
        .callAsync(terms)
        .thenCompose(made -> payer.callAsync(new SendPayment(made.invoice())))
        .thenApply(Demo::feeOf);
  }

  private static Amount feeOf(PaymentInfo payment) {
    if (payment.status() != PaymentInfo.Status.SUCCEEDED) {
      FailureInfo failure = payment.failure();
      throw new CommandFailure(
          "a payment did not succeed: "
              + (failure == null ? "it is still pending" : failure.message()));
    }
    return payment.fee();
  }

  private static ChannelInfo awaitClosed(ChannelView channel) {
    if (!Waiting.until(() -> channel.refreshed().isClosed(), CLOSE_LIMIT)) {
      throw new CommandFailure(
          "a channel is still "
              + channel.refreshed().statusText()
              + " after "
              + Durations.format(CLOSE_LIMIT));
    }
    return channel.refreshed().info();
  }
}
