package io.sluice.hub.devnet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.Durations;
import io.sluice.hub.time.Polling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gives a devnet's running nodes their funded channels, and waits until Alice can reach Bob. */
record ChannelSetup(Description devnet, DevnetPlan plan) {
  static final String CHANNEL_TST = "1000";
  static final String CHANNEL_ETH = "10";
  private static final Duration LIMIT = Duration.ofMinutes(3);

  void run() {
    if (plan.layout().chainCount() > 1) {
      exchangeTokens(devnet.chains().get(0), devnet.chains().get(1));
      exchangeTokens(devnet.chains().get(1), devnet.chains().get(0));
    }
    fundChannels();
    if (!plan.layout().equals(Layout.SIMPLE)) {
      await(
          () -> Devnet.PEERS.stream().allMatch(this::knowsEveryLink),
          "the hubs' adverts had not spread");
    }
  }

  private void exchangeTokens(Description.Chain from, Description.Chain to) {
    ObjectNode params =
        RpcClient.params().put("chainId", to.chainId()).put("assetId", to.token().toString());
    ObjectNode values =
        params
            .putObject("values")
            .put("crossChainLimit", to.testToken().denomination().parse(CHANNEL_TST).toString());
    values
        .putArray("exchange")
        .addObject()
        .put("fromChainId", from.chainId())
        .put("fromAssetId", from.token().toString())
        .put("rate", "1")
        .put("gapSeconds", plan.gapBetweenChains().toSeconds());
    devnet.node(plan.layout().lastHub()).client().call("settings_set", params);
  }

  private void fundChannels() {
    List<Side> sides = new ArrayList<>();
    for (Layout.Link link : plan.layout().links()) {
      Description.Chain chain = devnet.chains().get(link.chain());
      Map<Address, Amount> funds =
          Map.of(
              chain.token(),
              chain.testToken().denomination().parse(CHANNEL_TST),
              Address.ZERO,
              chain.coin().denomination().parse(CHANNEL_ETH));
      RpcClient proposer = devnet.node(link.proposer()).client();
      Description.Member acceptor = devnet.node(link.acceptor());
      JsonNode proposal =
          RpcClient.params()
              .put("counterpartyIdentifier", acceptor.peerAddress().toString())
              .put("chainId", chain.chainId());
      String channel = proposer.call("chan_setup", proposal).path("channelAddress").asText();
      sides.add(new Side(proposer, channel, funds));
      sides.add(new Side(acceptor.client(), channel, funds));
    }
    List<CompletableFuture<JsonNode>> deposits = sides.stream().flatMap(Side::deposit).toList();
    await(
        () -> {
          // Joining a deposit that has failed throws its cause.
          deposits.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
          return deposits.stream().allMatch(CompletableFuture::isDone)
              && sides.stream().allMatch(Side::seesFundsOnBothSides);
        },
        "the deposits were not confirmed");
  }

  /** Each link between hubs is advertised in two directions and two assets. */
  private boolean knowsEveryLink(String peer) {
    JsonNode adverts = devnet.node(peer).client().call("advert_list");
    return count(adverts, "links") == 4 * (plan.layout().hubCount() - 1)
        && count(adverts, "exchanges") == 2 * (plan.layout().chainCount() - 1);
  }

  private static int count(JsonNode adverts, String list) {
    return adverts.valueStream().mapToInt(advert -> advert.path(list).size()).sum();
  }

  private static void await(BooleanSupplier condition, String otherwise) {
    if (!Polling.until(condition, LIMIT)) {
      throw new DevnetException(otherwise + " after " + Durations.format(LIMIT));
    }
  }

  /** One node's end of a channel, and what each end deposits. */
  private record Side(RpcClient node, String channel, Map<Address, Amount> funds) {
    Stream<CompletableFuture<JsonNode>> deposit() {
      return funds.entrySet().stream()
          .map(
              fund ->
                  node.callAsync(
                      "chan_deposit",
                      params()
                          .put("assetId", fund.getKey().toString())
                          .put("amount", fund.getValue().toString())));
    }

    boolean seesFundsOnBothSides() {
      JsonNode state = node.call("chan_getChannelState", params());
      return IntStream.range(0, funds.size())
          .allMatch(
              i -> {
                Amount wanted = funds.get(Address.parse(state.path("assetIds").path(i).asText()));
                return state
                    .path("balances")
                    .path(i)
                    .path("amount")
                    .valueStream()
                    .allMatch(amount -> Amount.parse(amount.asText()).equals(wanted));
              });
    }

    private ObjectNode params() {
      return RpcClient.params().put("channelAddress", channel);
    }
  }
}
