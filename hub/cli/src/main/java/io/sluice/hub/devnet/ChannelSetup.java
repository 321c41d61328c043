package io.sluice.hub.devnet;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.payment.HubAdvert;
import io.sluice.api.payment.ListAdverts;
import io.sluice.api.setting.ChangeSettings;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.config.Durations;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Gives a devnet's running nodes their funded channels, and waits until Alice can reach Bob. */
record ChannelSetup(Description devnet, DevnetPlan plan) {
  static final String CHANNEL_TST = "1000";
  static final String CHANNEL_ETH = "10";
  private static final String BUDGET_TST = "20000";
  private static final String BUDGET_ETH = "200";
  private static final Duration LIMIT = Duration.ofMinutes(3);

  /** The hub's settings for exchanging into one asset. */
  private record ExchangeSettings(Amount crossChainLimit, List<ExchangeOffer> exchange) {}

  private record DepositSettings(boolean anyDepositFee) {}

  private record WalletSettings(String walletUrl) {}

  private record HubBudget(Amount liquidityBudget) {}

  private record ExchangeOffer(
      long fromChainId, Address fromAssetId, String rate, long gapSeconds) {}

  void run() {
    for (String hub : plan.layout().hubs()) {
      devnet
          .node(hub)
          .client()
          .call(new ChangeSettings((ObjectNode) DevnetJson.toTree(new DepositSettings(true))));
    }
    if (plan.layout().chainCount() > 1) {
      exchangeTokens(devnet.chains().get(0), devnet.chains().get(1));
      exchangeTokens(devnet.chains().get(1), devnet.chains().get(0));
    }
    for (String hub : plan.layout().hubs()) {
      plan.layout()
          .chainsOf(hub)
          .forEach(chain -> lend(devnet.node(hub).client(), devnet.chains().get(chain)));
    }
    nameWallet();
    fundChannels();
    if (!plan.layout().equals(Layout.SIMPLE)) {
      await(
          () -> Devnet.PEERS.stream().allMatch(this::knowsEveryLink),
          "the hubs' adverts had not spread");
    }
  }

  /** A devnet's peers have not joined by a link, which would name it. */
  private void nameWallet() {
    String url = devnet.node(Devnet.HUB).client().call(new GetNodeInfo()).walletUrl();
    if (url != null) {
      ObjectNode values = (ObjectNode) DevnetJson.toTree(new WalletSettings(url));
      Devnet.PEERS.forEach(peer -> devnet.node(peer).client().call(new ChangeSettings(values)));
    }
  }

  private static void lend(ApiClient hub, Description.Chain chain) {
    Map.of(
            chain.token(),
            chain.testToken().denomination().parse(BUDGET_TST),
            Address.ZERO,
            chain.coin().denomination().parse(BUDGET_ETH))
        .forEach(
            (asset, budget) ->
                hub.call(
                    new ChangeSettings((ObjectNode) DevnetJson.toTree(new HubBudget(budget)))
                        .withChainId(chain.chainId())
                        .withAssetId(asset)));
  }

  private void exchangeTokens(Description.Chain from, Description.Chain to) {
    ExchangeOffer offer =
        new ExchangeOffer(from.chainId(), from.token(), "1", plan.gapBetweenChains().toSeconds());
    ExchangeSettings settings =
        new ExchangeSettings(to.testToken().denomination().parse(CHANNEL_TST), List.of(offer));
    devnet
        .node(plan.layout().lastHub())
        .client()
        .call(
            new ChangeSettings((ObjectNode) DevnetJson.toTree(settings))
                .withChainId(to.chainId())
                .withAssetId(to.token()));
  }

  private void fundChannels() {
    List<CompletableFuture<List<Side>>> opening =
        plan.layout().links().stream().map(this::open).toList();
    List<Side> sides = opening.stream().flatMap(channel -> channel.join().stream()).toList();
    List<AnvilClient> chains = AnvilClient.of(devnet);
    List<CompletableFuture<ChannelInfo>> deposits = sides.stream().flatMap(Side::deposit).toList();
    await(
        () -> {
          // An approval, a deposit and its confirmation would each wait a second for their block.
          chains.forEach(AnvilClient::mine);
          // Joining a deposit that has failed throws its cause.
          deposits.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
          return deposits.stream().allMatch(CompletableFuture::isDone)
              && sides.stream().allMatch(Side::seesFundsOnBothSides);
        },
        "the deposits were not confirmed");
  }

  private CompletableFuture<List<Side>> open(Layout.Link link) {
    Description.Chain chain = devnet.chains().get(link.chain());
    Map<Address, Amount> funds =
        Map.of(
            chain.token(),
            chain.testToken().denomination().parse(CHANNEL_TST),
            Address.ZERO,
            chain.coin().denomination().parse(CHANNEL_ETH));
    ApiClient proposer = devnet.node(link.proposer()).client();
    Description.Member acceptor = devnet.node(link.acceptor());
    Map<Address, Amount> ofProposer = new HashMap<>(funds);
    if (!plan.hasGas(link.proposer())) {
      ofProposer.remove(Address.ZERO);
    }
    Map<Address, Map<Address, Amount>> byParty =
        Map.of(devnet.node(link.proposer()).address(), ofProposer, acceptor.address(), funds);
    return proposer
        .callAsync(new OpenChannel(acceptor.peerAddress().toString()).withChainId(chain.chainId()))
        .thenApply(
            channel ->
                List.of(
                    new Side(proposer, channel.channelAddress(), ofProposer, byParty),
                    new Side(acceptor.client(), channel.channelAddress(), funds, byParty)));
  }

  /** Each link between hubs is advertised in two directions and two assets. */
  private boolean knowsEveryLink(String peer) {
    List<HubAdvert> adverts = devnet.node(peer).client().call(new ListAdverts());
    int links = adverts.stream().mapToInt(advert -> advert.links().size()).sum();
    int exchanges = adverts.stream().mapToInt(advert -> advert.exchanges().size()).sum();
    return links == 4 * (plan.layout().hubCount() - 1)
        && exchanges == 2 * (plan.layout().chainCount() - 1);
  }

  private static void await(BooleanSupplier condition, String otherwise) {
    if (!Waiting.until(condition, LIMIT)) {
      throw new DevnetException(otherwise + " after " + Durations.format(LIMIT));
    }
  }

  /** One node's end of a channel, what it deposits, and what both ends do. */
  private record Side(
      ApiClient node,
      ChannelId channel,
      Map<Address, Amount> funds,
      Map<Address, Map<Address, Amount>> byParty) {
    Stream<CompletableFuture<ChannelInfo>> deposit() {
      return funds.entrySet().stream()
          .map(
              fund ->
                  node.callAsync(
                      new DepositToChannel(channel, fund.getKey()).withAmount(fund.getValue())));
    }

    boolean seesFundsOnBothSides() {
      ChannelInfo state = node.call(new GetChannel(channel));
      return byParty.entrySet().stream()
          .allMatch(
              party ->
                  party.getValue().entrySet().stream()
                      .allMatch(
                          fund ->
                              state
                                  .spendable(party.getKey(), fund.getKey())
                                  .equals(fund.getValue())));
    }
  }
}
