package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What each peer of one hub should own, by the test's own count of its payments. */
final class Accounts {
  private final ProcessNetwork network;
  private final Map<NodeApi, String> channels = new LinkedHashMap<>();
  private final Map<Holding, Long> gains = new HashMap<>();

  private record Holding(NodeApi peer, String asset) {}

  Accounts(ProcessNetwork network, NodeApi hub, List<NodeApi> peers) {
    this.network = network;
    peers.forEach(peer -> channels.put(peer, network.fundedChannel(peer, hub)));
  }

  void paid(NodeApi payer, NodeApi payee, Goods goods) {
    paid(payer, payee, goods.asset(network), goods.amount, goods.fee());
  }

  synchronized void paid(NodeApi payer, NodeApi payee, String asset, long amount, long fee) {
    gains.merge(new Holding(payer, asset), -amount - fee, Long::sum);
    gains.merge(new Holding(payee, asset), amount, Long::sum);
  }

  /** Both sides of each channel must agree with the count, and the ledger must pay that out. */
  synchronized void closeAndCheck(NodeApi hub) {
    Map<String, Long> deposits =
        Map.of(network.token, ProcessNetwork.TOKENS, LocalChain.COIN, ProcessNetwork.WEI);
    channels.forEach(
        (peer, channel) -> {
          Map<String, List<Long>> due = new HashMap<>();
          deposits.forEach(
              (asset, deposit) -> {
                long gain = gains.getOrDefault(new Holding(peer, asset), 0L);
                due.put(asset, List.of(deposit + gain, deposit - gain));
                peer.awaitBalances(channel, asset, deposit + gain, deposit - gain);
                hub.awaitBalances(channel, asset, deposit + gain, deposit - gain);
              });
          assertThat(hub.channel(channel).path("status").asText()).isEqualTo("open");
          peer.call("chan_close", "channelAddress", channel);
          due.forEach((asset, both) -> assertThat(hub.awaitPayout(channel, asset)).isEqualTo(both));
        });
  }
}
