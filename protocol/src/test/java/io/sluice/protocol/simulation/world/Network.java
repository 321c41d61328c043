package io.sluice.protocol.simulation.world;

import io.sluice.protocol.rules.Input;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Carries messages, subject to the transient faults, and knows who is connected to whom. */
public final class Network {
  private static final int LATENCY_MILLIS = 10;
  private static final int LONGEST_DELAY_MILLIS = 3000;

  private final World world;
  private final Map<Link, Integer> cuts = new HashMap<>();
  private final Set<Link> connected = new HashSet<>();
  private final List<MessageFilter> filters = new ArrayList<>();
  private final List<InFlight> sent = new ArrayList<>();

  private record Link(Node from, Node to) {}

  Network(World world) {
    this.world = world;
  }

  public boolean isConnected(Node one, Node other) {
    return connected.contains(new Link(one, other));
  }

  /** Cuts add up: the link is back once each has been mended. */
  public void cut(Node one, Node other) {
    world.pathCounts.count(RarePath.LINK_CUT);
    countCut(one, other, 1);
  }

  public void cut(Node one, Node other, long millis) {
    cut(one, other);
    world.steps.after(millis, () -> mend(one, other));
  }

  public void mend(Node one, Node other) {
    countCut(one, other, -1);
  }

  public MessageFilter filter(Predicate<InFlight> matches) {
    MessageFilter filter = new MessageFilter(this, matches);
    filters.add(filter);
    return filter;
  }

  /** The messages of one kind that an end has sent, whether or not they arrived. */
  public <T> List<T> sentBy(ChannelHost host, Class<T> kind) {
    return sent.stream()
        .filter(inFlight -> inFlight.from() == host)
        .flatMap(inFlight -> inFlight.messages().stream())
        .filter(kind::isInstance)
        .map(kind::cast)
        .toList();
  }

  /** Delivers a message at once, if its link is up. */
  public void deliver(InFlight inFlight) {
    ChannelHost to = inFlight.to();
    if (!(inFlight.input() instanceof Input.FromPeer peer)
        || (isConnected(inFlight.from().node(), to.node())
            && to.node().misbehavior().hears(to, peer.message()))) {
      to.tell(inFlight.input());
    }
  }

  void send(InFlight inFlight) {
    sent.add(inFlight);
    if (filters.stream().anyMatch(filter -> filter.catches(inFlight))) {
      return;
    }
    boolean relayed = inFlight.isRelayed();
    if (world.faults.disturbsMessage()) {
      world.pathCounts.count(
          relayed ? RarePath.RELAY_MESSAGE_REPEATED : RarePath.PEER_MESSAGE_REPEATED);
      // A copy may turn up long after its payment has ended, or its lock has expired.
      deliverAfter(world.random.nextInt(1000 << world.random.nextInt(8)), inFlight);
    }
    if (world.faults.disturbsMessage()) {
      world.pathCounts.count(relayed ? RarePath.RELAY_MESSAGE_LOST : RarePath.PEER_MESSAGE_LOST);
      world.trace(inFlight.from(), () -> "loses " + inFlight.input());
    } else if (world.faults.disturbsMessage()) {
      world.pathCounts.count(
          relayed ? RarePath.RELAY_MESSAGE_OVERTAKEN : RarePath.PEER_MESSAGE_OVERTAKEN);
      deliverAfter(LATENCY_MILLIS + world.random.nextInt(LONGEST_DELAY_MILLIS), inFlight);
    } else {
      deliverAfter(relayed ? 1 : LATENCY_MILLIS, inFlight);
    }
  }

  /** Makes and breaks connections after a change, and tells the channels of each new one. */
  void refresh() {
    for (Node node : world.nodes()) {
      List<ChannelHost> joined = new ArrayList<>();
      for (ChannelHost host : node.hosts()) {
        Link link = new Link(node, host.counterparty());
        if (!node.isUp() || !link.to().isUp() || cuts.getOrDefault(link, 0) > 0) {
          connected.remove(link);
        } else if (!connected.contains(link)) {
          joined.add(host);
        }
      }
      for (ChannelHost host : joined) {
        connected.add(new Link(node, host.counterparty()));
        host.tell(Input.Signal.CONNECTED);
      }
    }
  }

  private void countCut(Node one, Node other, int change) {
    world.trace(one, () -> (change > 0 ? "is cut off from " : "can reach ") + other);
    cuts.merge(new Link(one, other), change, Integer::sum);
    cuts.merge(new Link(other, one), change, Integer::sum);
    refresh();
  }

  private void deliverAfter(long millis, InFlight inFlight) {
    int losses = lossesAtEnds(inFlight);
    world.steps.after(
        millis,
        () -> {
          if (lossesAtEnds(inFlight) == losses) {
            deliver(inFlight);
          }
        });
  }

  private static int lossesAtEnds(InFlight inFlight) {
    return inFlight.from().node().losses() + inFlight.to().node().losses();
  }
}
