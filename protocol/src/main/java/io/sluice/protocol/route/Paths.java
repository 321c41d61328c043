package io.sluice.protocol.route;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the cheapest paths through the advertised hubs. It works back from the payee, as each fee
 * depends on the amount after it. Amounts are compared only at one stop, and so in one asset.
 */
public final class Paths {
  private Paths() {}

  /** A hub's forwarding to one node. */
  public record Edge(Address hub, Address next) {
    public boolean isOn(List<Stop> path) {
      return IntStream.range(1, path.size())
          .anyMatch(i -> path.get(i - 1).node().equals(hub) && path.get(i).node().equals(next));
    }
  }

  /**
   * A way to the payee.
   *
   * @param stops from the payer's own counterparty to the payee
   * @param estimate what must reach the first stop, without the last hub's fee
   */
  public record Path(List<Stop> stops, Amount estimate) {
    public Stop first() {
      return stops.get(0);
    }

    /** The edge that starts at this hub, if the path has one. */
    public Optional<Edge> edgeFrom(Address hub) {
      return IntStream.range(1, stops.size())
          .filter(i -> stops.get(i - 1).node().equals(hub))
          .mapToObj(i -> new Edge(hub, stops.get(i).node()))
          .findFirst();
    }

    /** Where another path is likeliest to differ; empty unless it has an edge between two hubs. */
    public Optional<Edge> middleEdge() {
      return stops.size() < 3
          ? Optional.empty()
          : edgeFrom(stops.get((stops.size() - 2) / 2).node());
    }

    private Path after(Stop stop, Amount amount) {
      return new Path(Stream.concat(Stream.of(stop), stops.stream()).toList(), amount);
    }

    private boolean visits(Address node) {
      return stops.stream().anyMatch(stop -> stop.node().equals(node));
    }
  }

  /**
   * What a payer is looking for.
   *
   * @param from the asset that it pays in
   * @param avoided the edges that have failed
   */
  public record Search(
      Address payer,
      Asset from,
      Stop payee,
      List<Address> payeeHubs,
      Amount amount,
      Set<Edge> avoided) {}

  /** For each first stop and each way into the payee, the cheapest path; the cheapest first. */
  public static List<Path> find(
      Search search, Collection<Advert> adverts, Predicate<Address> isCounterparty) {
    Path arrived = new Path(List.of(search.payee()), search.amount());
    List<Path> found = new ArrayList<>();
    // A circle must come back through the hub that it names, whoever else has a link to the payer.
    if (!search.payee().node().equals(search.payer())) {
      found.addAll(extend(search, adverts, List.of(arrived)));
    }
    for (Address hub : search.payeeHubs()) {
      if (mayForward(search, hub, arrived)) {
        found.addAll(extend(search, adverts, lastLegs(search, adverts, hub, arrived)));
      }
    }
    return found.stream()
        .filter(
            path ->
                path.first().asset().equals(search.from())
                    && isCounterparty.test(path.first().node()))
        .sorted(Comparator.comparing(Path::estimate).thenComparing(path -> path.stops().size()))
        .toList();
  }

  /**
   * The legs that end at the payee. No advert names a hub's own peers, or what it charges for them.
   */
  private static List<Path> lastLegs(
      Search search, Collection<Advert> adverts, Address hub, Path arrived) {
    Advert.Offer offer =
        adverts.stream()
            .filter(advert -> advert.hub().equals(hub))
            .map(Advert::offer)
            .findFirst()
            .orElse(Advert.Offer.NOTHING);
    return withExchanges(
        offer, arrived.after(new Stop(hub, search.payee().asset()), search.amount()));
  }

  private static Collection<Path> extend(
      Search search, Collection<Advert> adverts, List<Path> ends) {
    Map<Stop, Path> best = new HashMap<>();
    Map<Stop, Path> improved = keepCheaper(best, ends);
    while (!improved.isEmpty()) {
      List<Path> longer = new ArrayList<>();
      for (Advert advert : adverts) {
        longer.addAll(through(search, advert, improved));
      }
      improved = keepCheaper(best, longer);
    }
    return best.values();
  }

  /**
   * Only its cheapest link in each asset is taken further, so that no advert can multiply the work.
   */
  private static List<Path> through(Search search, Advert advert, Map<Stop, Path> rests) {
    Map<Stop, Path> cheapest = new HashMap<>();
    for (Advert.Link link : advert.offer().links()) {
      Path rest = rests.get(link.to());
      if (rest != null && mayForward(search, advert.hub(), rest)) {
        link.fee()
            .gross(rest.estimate())
            .ifPresent(
                gross ->
                    keepCheaper(
                        cheapest,
                        List.of(rest.after(new Stop(advert.hub(), link.to().asset()), gross))));
      }
    }
    return cheapest.values().stream()
        .flatMap(path -> withExchanges(advert.offer(), path).stream())
        .toList();
  }

  private static boolean mayForward(Search search, Address hub, Path rest) {
    return rest.stops().size() <= LockNote.MAX_HOPS
        && !hub.equals(search.payer())
        && !rest.visits(hub)
        && !search.avoided().contains(new Edge(hub, rest.first().node()));
  }

  /** A hub is paid in the asset that it forwards, or in one that it exchanges for it. */
  private static List<Path> withExchanges(Advert.Offer offer, Path path) {
    Path rest = new Path(path.stops().subList(1, path.stops().size()), path.estimate());
    List<Path> ways = new ArrayList<>(List.of(path));
    for (Advert.Exchange exchange : offer.exchanges()) {
      if (exchange.to().equals(path.first().asset())) {
        exchange
            .rate()
            .costOf(path.estimate())
            .ifPresent(
                cost -> ways.add(rest.after(new Stop(path.first().node(), exchange.from()), cost)));
      }
    }
    return ways;
  }

  private static Map<Stop, Path> keepCheaper(Map<Stop, Path> best, List<Path> paths) {
    Map<Stop, Path> improved = new HashMap<>();
    for (Path path : paths) {
      Path held = best.get(path.first());
      if (held == null || held.estimate().exceeds(path.estimate())) {
        best.put(path.first(), path);
        improved.put(path.first(), path);
      }
    }
    return improved;
  }
}
