package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Which hubs say that they are linked, in any asset. */
public final class HubMap {
  private final Map<Address, Set<Address>> named = new HashMap<>();
  private final Map<Address, Set<Address>> eitherWay = new HashMap<>();

  public HubMap(List<Advert> adverts) {
    adverts.forEach(advert -> named.put(advert.hub(), new HashSet<>()));
    adverts.forEach(advert -> eitherWay.put(advert.hub(), new HashSet<>()));
    for (Advert advert : adverts) {
      for (Advert.Link link : advert.offer().links()) {
        Address other = link.to().node();
        if (has(other)) {
          linksOf(named, advert.hub()).add(other);
          linksOf(eitherWay, advert.hub()).add(other);
          linksOf(eitherWay, other).add(advert.hub());
        }
      }
    }
  }

  public boolean has(Address hub) {
    return named.containsKey(hub);
  }

  /**
   * The neighbours that are the fewest links from a hub. Anyone can claim a link to it, so links
   * that their far end names come first.
   */
  public List<Address> nearest(Address hub, Address self, Predicate<Address> isNeighbour) {
    List<Address> vouchedFor = search(named, hub, self, isNeighbour);
    return vouchedFor.isEmpty() ? search(eitherWay, hub, self, isNeighbour) : vouchedFor;
  }

  private static List<Address> search(
      Map<Address, Set<Address>> links,
      Address start,
      Address self,
      Predicate<Address> isNeighbour) {
    Set<Address> seen = new HashSet<>(List.of(start, self));
    List<Address> ring = List.of(start);
    while (!ring.isEmpty() && ring.stream().noneMatch(isNeighbour)) {
      ring = ring.stream().flatMap(hub -> linksOf(links, hub).stream()).filter(seen::add).toList();
    }
    return ring.stream().filter(isNeighbour).toList();
  }

  private static Set<Address> linksOf(Map<Address, Set<Address>> links, Address hub) {
    return links.getOrDefault(hub, Set.of());
  }
}
