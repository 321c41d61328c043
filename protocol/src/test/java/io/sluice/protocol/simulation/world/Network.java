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
  private final List<Trap> traps = new ArrayList<>();
  private final List<Parcel> sent = new ArrayList<>();

  private record Link(Node from, Node to) {}

  Network(World world) {
    this.world = world;
  }

  public boolean isConnected(Node one, Node other) {
    return connected.contains(new Link(one, other));
  }

  /** Cuts add up: the link is back once each has been mended. */
  public void cut(Node one, Node other) {
    world.tally.count(Rarity.LINK_CUT);
    countCut(one, other, 1);
  }

  public void cut(Node one, Node other, long millis) {
    cut(one, other);
    world.agenda.after(millis, () -> mend(one, other));
  }

  public void mend(Node one, Node other) {
    countCut(one, other, -1);
  }

  public Trap trap(Predicate<Parcel> matches) {
    Trap trap = new Trap(this, matches);
    traps.add(trap);
    return trap;
  }

  /** The messages of one kind that an end has sent, whether or not they arrived. */
  public <T> List<T> sentBy(ChannelHost host, Class<T> kind) {
    return sent.stream()
        .filter(parcel -> parcel.from() == host)
        .flatMap(parcel -> parcel.messages().stream())
        .filter(kind::isInstance)
        .map(kind::cast)
        .toList();
  }

  /** Delivers a message at once, if its link is up. */
  public void deliver(Parcel parcel) {
    ChannelHost to = parcel.to();
    if (!(parcel.input() instanceof Input.FromPeer peer)
        || (isConnected(parcel.from().node(), to.node())
            && to.node().conduct().hears(to, peer.message()))) {
      to.tell(parcel.input());
    }
  }

  void send(Parcel parcel) {
    sent.add(parcel);
    if (traps.stream().anyMatch(trap -> trap.catches(parcel))) {
      return;
    }
    boolean relayed = parcel.isRelayed();
    if (world.weather.spoilsMessage()) {
      world.tally.count(relayed ? Rarity.RELAY_MESSAGE_REPEATED : Rarity.PEER_MESSAGE_REPEATED);
      // A copy may turn up long after its payment has ended, or its lock has expired.
      deliverAfter(world.random.nextInt(1000 << world.random.nextInt(8)), parcel);
    }
    if (world.weather.spoilsMessage()) {
      world.tally.count(relayed ? Rarity.RELAY_MESSAGE_LOST : Rarity.PEER_MESSAGE_LOST);
      world.trace(parcel.from(), () -> "loses " + parcel.input());
    } else if (world.weather.spoilsMessage()) {
      world.tally.count(relayed ? Rarity.RELAY_MESSAGE_OVERTAKEN : Rarity.PEER_MESSAGE_OVERTAKEN);
      deliverAfter(LATENCY_MILLIS + world.random.nextInt(LONGEST_DELAY_MILLIS), parcel);
    } else {
      deliverAfter(relayed ? 1 : LATENCY_MILLIS, parcel);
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

  private void deliverAfter(long millis, Parcel parcel) {
    int losses = lossesAtEnds(parcel);
    world.agenda.after(
        millis,
        () -> {
          if (lossesAtEnds(parcel) == losses) {
            deliver(parcel);
          }
        });
  }

  private static int lossesAtEnds(Parcel parcel) {
    return parcel.from().node().losses() + parcel.to().node().losses();
  }
}
