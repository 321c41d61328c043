package io.sluice.it.bench;

import io.sluice.Channel;
import io.sluice.Money;
import io.sluice.Peer;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A payer and a payee that run in this JVM as an application's would, with default settings. */
final class EmbeddedPair implements AutoCloseable {
  private static final String DEPOSIT = "1000 TST";

  private final Run run;
  private final BenchNetwork network;
  private final Path payerHome;
  private final Path payeeHome;
  private final Peer payer;
  private final Peer payee;

  private EmbeddedPair(Run run, BenchNetwork network, Path directory) {
    this.run = run;
    this.network = network;
    this.payerHome = directory.resolve("payer");
    this.payeeHome = directory.resolve("payee");
    CompletableFuture<Peer> starting = CompletableFuture.supplyAsync(() -> peerAt(payerHome));
    this.payee = peerAt(payeeHome);
    this.payer = starting.join();
  }

  /** Returns once both channels are open, and both ends of each have seen its deposit. */
  static EmbeddedPair start(Run run, BenchNetwork network, String name) throws IOException {
    EmbeddedPair pair =
        new EmbeddedPair(run, network, Files.createDirectory(run.directory().resolve(name)));
    pair.openAndFund();
    return pair;
  }

  InvoiceLoad startLoad(int inFlight) throws IOException {
    Address token = network.chain.asset().token();
    PeerAudit audit =
        new PeerAudit(
            run,
            token,
            network.machine().client(),
            network.machine().home(),
            PeerAudit.Party.of(addressOf(payer), payerHome, token, () -> channelOf(payer)),
            PeerAudit.Party.of(addressOf(payee), payeeHome, token, () -> channelOf(payee)));
    Money amount = payee.money(BigDecimal.valueOf(InvoiceLoad.AMOUNT, 18).toPlainString() + " TST");
    InvoiceLoad load =
        new InvoiceLoad(
            run,
            audit,
            () ->
                payee
                    .invoice(amount, "")
                    .thenCompose(invoice -> payer.pay(invoice.text()))
                    .thenApply(payment -> InvoiceLoad.feeOf(payment.info())));
    load.start(inFlight);
    return load;
  }

  @Override
  public void close() {
    try (payee) {
      payer.close();
    }
  }

  private Peer peerAt(Path home) {
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
            false, null, any, any, null, PolicyConfig.DEFAULT, List.of(network.chain.config()));
    return Peer.at(home).password("benchmark").settings(ConfigFile.of(config).text()).start();
  }

  private void openAndFund() {
    BenchChain chain = network.chain;
    Address hub = network.hub.address();
    Money deposit = payer.money(DEPOSIT);
    chain.giveGas(addressOf(payer), addressOf(payee));
    chain.giveTokens(deposit.amount(), addressOf(payer), hub);

    Channel paying = payer.open(network.hub.nextAddress().toString()).join();
    Channel receiving = payee.open(network.hub.nextAddress().toString()).join();
    CompletableFuture<?> deposits =
        CompletableFuture.allOf(
            payer.deposit(paying, deposit),
            network
                .machine()
                .client()
                .callAsync(
                    new DepositToChannel(receiving.info().channelAddress(), deposit.token())
                        .withAmount(deposit.amount())));
    Load.require(
        () -> deposits.isDone() || (seesMinedDeposit(payer) && seesMinedDeposit(payee)),
        "the deposits were never mined");
    chain.confirm();
    deposits.join();
    Load.require(
        () ->
            channelOf(payee).spendable(hub, deposit.token()).equals(deposit.amount())
                && network
                    .hub
                    .balancesOf(paying.info().channelAddress())
                    .contains(deposit.amount()),
        "a deposit was not seen at the other end");
  }

  private static boolean seesMinedDeposit(Peer peer) {
    return channelOf(peer).unconfirmedDeposits().stream()
        .flatMap(List::stream)
        .anyMatch(amount -> !amount.equals(Amount.ZERO));
  }

  private static Address addressOf(Peer peer) {
    return Address.parse(peer.address());
  }

  private static ChannelInfo channelOf(Peer peer) {
    return peer.channels().join().get(0).info();
  }
}
