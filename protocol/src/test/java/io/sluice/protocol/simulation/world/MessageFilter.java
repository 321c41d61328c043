package io.sluice.protocol.simulation.world;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Takes the matching messages off the network, until it is lifted. */
public final class MessageFilter {
  private final Network network;
  private final Predicate<InFlight> matches;
  private final List<InFlight> caught = new ArrayList<>();
  private boolean lifted;

  MessageFilter(Network network, Predicate<InFlight> matches) {
    this.network = network;
    this.matches = matches;
  }

  public List<InFlight> caught() {
    return List.copyOf(caught);
  }

  /** What it caught stays lost. */
  public void lift() {
    lifted = true;
  }

  /** Lifts it, and delivers what it caught. */
  public void release() {
    lift();
    caught.forEach(network::deliver);
  }

  boolean catches(InFlight inFlight) {
    return !lifted && matches.test(inFlight) && caught.add(inFlight);
  }
}
