package io.sluice.hub.devnet;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which nodes a devnet has, and who has a channel with whom. Alice is at the first hub, on the
 * first chain; Bob at the last, on the last.
 */
public record Layout(int hubCount, int chainCount) {
  private static final List<String> HUBS = List.of(Devnet.HUB, "second-hub", "third-hub");
  private static final List<String> CHAINS = List.of("anvil", "second-anvil");

  public static final Layout SIMPLE = new Layout(1, 1);

  /** It has every name that any devnet can. */
  static final Layout LARGEST = new Layout(HUBS.size(), CHAINS.size());

  /** A channel, and the index of its chain. */
  record Link(String proposer, String acceptor, int chain) {}

  public Layout {
    if (hubCount < 1 || hubCount > HUBS.size()) {
      throw new IllegalArgumentException("a devnet has 1 to " + HUBS.size() + " hubs");
    }
    if (chainCount < 1 || chainCount > CHAINS.size()) {
      throw new IllegalArgumentException("a devnet has 1 or " + CHAINS.size() + " chains");
    }
  }

  static Layout of(Description devnet) {
    return new Layout(
        (int) HUBS.stream().filter(devnet.nodes()::containsKey).count(), devnet.chains().size());
  }

  List<String> hubs() {
    return HUBS.subList(0, hubCount);
  }

  /** The one that is on every chain. */
  String lastHub() {
    return HUBS.get(hubCount - 1);
  }

  List<String> nodes() {
    return Stream.concat(hubs().stream(), Devnet.PEERS.stream()).toList();
  }

  /** The names of the chains' processes. */
  List<String> chains() {
    return CHAINS.subList(0, chainCount);
  }

  List<Link> links() {
    List<Link> links = new ArrayList<>(List.of(new Link(Devnet.ALICE, Devnet.HUB, 0)));
    IntStream.range(1, hubCount).forEach(i -> links.add(new Link(HUBS.get(i - 1), HUBS.get(i), 0)));
    links.add(new Link(Devnet.BOB, lastHub(), chainCount - 1));
    return links;
  }

  List<Integer> chainsOf(String node) {
    return links().stream()
        .filter(link -> link.proposer().equals(node) || link.acceptor().equals(node))
        .map(Link::chain)
        .distinct()
        .sorted()
        .toList();
  }
}
