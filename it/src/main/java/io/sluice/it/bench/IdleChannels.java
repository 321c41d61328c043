package io.sluice.it.bench;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Opens and funds channels whose peers then go away, within the hub's limits on unfunded ones. */
final class IdleChannels {
  private static final int UNFUNDED_PER_PEER = 8;
  private static final Amount DEPOSIT = Amount.of(1_000_000);

  private IdleChannels() {}

  static void open(Run run, BenchNetwork network, int count, int peerCount) {
    try (PeerThreads threads = new PeerThreads()) {
      List<MemoryPeer> peers =
          Stream.generate(
                  () ->
                      new MemoryPeer(
                          network.chain.shared(),
                          threads,
                          network.hub.address(),
                          (state, reports) -> {}))
              .limit(peerCount)
              .toList();
      PeerThreads.inParallel(peers, peer -> peer.connect(network.hub.nextAddress()));
      for (int open = 0; open < count; open += peerCount * UNFUNDED_PER_PEER) {
        run.note("Opening idle channels: " + open + " of " + count);
        fund(network, propose(peers, Math.min(count - open, peerCount * UNFUNDED_PER_PEER)));
      }
      PeerThreads.inParallel(peers, MemoryPeer::close);
    }
  }

  private static List<ChannelParams> propose(List<MemoryPeer> peers, int count) {
    Queue<ChannelParams> opened = new ConcurrentLinkedQueue<>();
    PeerThreads.inParallel(
        IntStream.range(0, peers.size()).boxed().toList(),
        peer -> {
          for (int number = peer; number < count; number += peers.size()) {
            opened.add(peers.get(peer).propose().params());
          }
        });
    return List.copyOf(opened);
  }

  private static void fund(BenchNetwork network, List<ChannelParams> channels) {
    Address token = network.chain.asset().token();
    network.chain.deposit(
        channels.stream()
            .map(
                channel ->
                    new LedgerCall.Deposit(channel, channel.alice().signer(), token, DEPOSIT))
            .toList());
    ChannelId last = channels.get(channels.size() - 1).id();
    Load.require(
        () -> network.hub.balancesOf(last).equals(List.of(DEPOSIT, Amount.ZERO)),
        "the hub has not seen the deposits");
    network.hub.awaitBlock(network.chain.lastDepositBlock());
  }
}
