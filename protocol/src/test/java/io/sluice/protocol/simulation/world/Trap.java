package io.sluice.protocol.simulation.world;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Takes the matching messages off the network, until it is lifted. */
public final class Trap {
  private final Network network;
  private final Predicate<Parcel> matches;
  private final List<Parcel> caught = new ArrayList<>();
  private boolean lifted;

  Trap(Network network, Predicate<Parcel> matches) {
    this.network = network;
    this.matches = matches;
  }

  public List<Parcel> caught() {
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

  boolean catches(Parcel parcel) {
    return !lifted && matches.test(parcel) && caught.add(parcel);
  }
}
