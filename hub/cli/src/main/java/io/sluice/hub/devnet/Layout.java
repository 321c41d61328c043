package io.sluice.hub.devnet;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which nodes a devnet has, and who has a channel with whom. Alice is at the first hub, on the
 * first chain; Bob at the last, on the last.
 *
 * @param machineCount of the first hub
 */
public record Layout(int hubCount, int chainCount, int machineCount) {
  private static final List<String> MACHINES =
      List.of(Devnet.HUB, "hub-2", "hub-3", "hub-4", "hub-5");
  private static final List<String> HUBS = List.of(Devnet.HUB, "second-hub", "third-hub");
  private static final List<String> CHAINS = List.of("anvil", "second-anvil");

  public static final Layout SIMPLE = new Layout(1, 1);

  /** The layout that has every name that a devnet can use. */
  static final Layout LARGEST = new Layout(HUBS.size(), CHAINS.size(), MACHINES.size());

  /** A channel, and the index of its chain. */
  record Link(String proposer, String acceptor, int chain) {}

  public Layout {
    if (hubCount < 1 || hubCount > HUBS.size()) {
      throw new IllegalArgumentException("a devnet has 1 to " + HUBS.size() + " hubs");
    }
    if (chainCount < 1 || chainCount > CHAINS.size()) {
      throw new IllegalArgumentException("a devnet has 1 or " + CHAINS.size() + " chains");
    }
    if (machineCount < 1 || machineCount > MACHINES.size()) {
      throw new IllegalArgumentException(
          "a devnet's hub has 1 to " + MACHINES.size() + " machines");
    }
  }

  public Layout(int hubCount, int chainCount) {
    this(hubCount, chainCount, 1);
  }

  static Layout of(Description devnet) {
    return new Layout(
        (int) HUBS.stream().filter(devnet.nodes()::containsKey).count(),
        devnet.chains().size(),
        (int) MACHINES.stream().filter(devnet.nodes()::containsKey).count());
  }

  /** The names of the first hub's machines. */
  public List<String> machines() {
    return MACHINES.subList(0, machineCount);
  }

  List<String> hubs() {
    return HUBS.subList(0, hubCount);
  }

  /** The last hub is the only one that is on every chain. */
  String lastHub() {
    return HUBS.get(hubCount - 1);
  }

  /** The nodes that have a key of their own, which the machines of a cluster do not. */
  List<String> parties() {
    return Stream.concat(hubs().stream(), Devnet.PEERS.stream()).toList();
  }

  List<String> nodes() {
    return Stream.concat(machines().stream(), parties().stream()).distinct().toList();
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
