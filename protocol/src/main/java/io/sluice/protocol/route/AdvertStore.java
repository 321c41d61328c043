package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The newest advert of each hub that a node has heard of. It is not safe for two threads. */
public final class AdvertStore {
  public static final int MAX_HUBS = 1024;
  public static final Duration LIFE = Duration.ofDays(1);
  private static final Duration CLOCK_ERROR = Duration.ofHours(1);

  private final Map<Address, Advert> byHub = new HashMap<>();
  private final Map<Address, Set<Address>> introducedBy = new HashMap<>();

  /** Keeps the advert if it is new, and tells whether it did. */
  public boolean take(Advert advert, Address neighbour, Instant now) {
    Advert held = byHub.get(advert.hub());
    if ((held != null && held.version() >= advert.version())
        || !isCurrent(advert, now)
        || !advert.isSigned()) {
      return false;
    }
    if (held == null) {
      if (byHub.size() == MAX_HUBS && !makeRoomFor(neighbour)) {
        return false;
      }
      introducedBy.computeIfAbsent(neighbour, first -> new LinkedHashSet<>()).add(advert.hub());
    }
    byHub.put(advert.hub(), advert);
    return true;
  }

  public List<Advert> all() {
    return List.copyOf(byHub.values());
  }

  public void dropOld(Instant now) {
    if (byHub.values().removeIf(advert -> !isCurrent(advert, now))) {
      introducedBy.values().forEach(hubs -> hubs.retainAll(byHub.keySet()));
      introducedBy.values().removeIf(Set::isEmpty);
    }
  }

  /**
   * Evicts an advert. Keys are free, so a neighbour that invents hubs must push out only the
   * adverts that it sent.
   */
  private boolean makeRoomFor(Address neighbour) {
    Set<Address> most = Collections.max(introducedBy.values(), Comparator.comparing(Set::size));
    if (most.size() <= introducedBy.getOrDefault(neighbour, Set.of()).size() + 1) {
      return false;
    }
    Address newest = List.copyOf(most).get(most.size() - 1);
    most.remove(newest);
    byHub.remove(newest);
    return true;
  }

  private static boolean isCurrent(Advert advert, Instant now) {
    return advert.version() > now.minus(LIFE).toEpochMilli()
        && advert.version() < now.plus(CLOCK_ERROR).toEpochMilli();
  }
}
