package io.sluice.hub.payment;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Quotes;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.Remainder;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One search for the routes of a payment's parts. It gathers paths and their quotes, and {@link
 * Splitter} divides the amount among them. Its rounds follow each other.
 */
final class PartSearch {
  private static final int ROUNDS = 3;
  private static final int MOST_SEARCHES = 12;

  private final Routing routing;
  private final LocalNode local;
  private final Channels channels;
  private final Quotes quotes;
  private final RouteRequest request;
  private final InvoiceTerms terms;
  private final Remainder rest;
  private final boolean toShow;
  private final Set<Paths.Edge> avoided = ConcurrentHashMap.newKeySet();
  private final Set<List<Stop>> tried = new HashSet<>();
  private final List<CompletableFuture<Splitter.Candidate>> candidates = new ArrayList<>();

  PartSearch(
      Routing routing,
      LocalNode local,
      Channels channels,
      Quotes quotes,
      RouteRequest request,
      InvoiceTerms terms,
      Remainder rest,
      boolean toShow) {
    this.routing = routing;
    this.local = local;
    this.channels = channels;
    this.quotes = quotes;
    this.request = request;
    this.terms = terms;
    this.rest = rest;
    this.toShow = toShow;
    avoided.addAll(rest.avoided());
  }

  CompletableFuture<List<Routing.Route>> start(Gossip gossip) {
    return gossip.adverts().thenComposeAsync(adverts -> round(adverts, 1), local.scheduler());
  }

  /** A quote that is refused rules a link out, and the next round looks for ways round it. */
  private CompletableFuture<List<Routing.Route>> round(List<Advert> adverts, int number) {
    List<Paths.Path> untried =
        paths(adverts).stream()
            .filter(path -> !tried.contains(path.stops()))
            .limit(PartTag.MAX_PARTS)
            .toList();
    untried.forEach(this::quote);
    return CompletableFuture.allOf(candidates.toArray(CompletableFuture<?>[]::new))
        .exceptionally(some -> null)
        .thenComposeAsync(
            done -> {
              List<Splitter.Portion> portions =
                  Splitter.split(
                      rest.toSplit(terms),
                      candidates.stream()
                          .filter(candidate -> !candidate.isCompletedExceptionally())
                          .map(CompletableFuture::join)
                          .toList());
              return portions.isEmpty() && !untried.isEmpty() && number < ROUNDS
                  ? round(adverts, number + 1)
                  : CompletableFuture.completedFuture(routesOf(portions));
            },
            local.scheduler());
  }

  /** The cheapest paths, and then the cheapest round each short link on those, and so on. */
  private Collection<Paths.Path> paths(List<Advert> adverts) {
    Map<List<Stop>, Paths.Path> found = new LinkedHashMap<>();
    if (request.isExchange()) {
      request.exchangesAtHubs(avoided).stream()
          .filter(path -> !channelsTo(path.first().node()).isEmpty())
          .forEach(path -> found.put(path.stops(), path));
    }
    List<Set<Paths.Edge>> searches = new ArrayList<>(List.of(Set.copyOf(avoided)));
    for (int i = 0; i < Math.min(searches.size(), MOST_SEARCHES); i++) {
      Set<Paths.Edge> left = searches.get(i);
      for (Paths.Path path :
          Paths.find(
              request.searchBy(local.address(), left),
              adverts,
              node -> !channelsTo(node).isEmpty())) {
        found.putIfAbsent(path.stops(), path);
        for (Shortage shortage : rest.shortages()) {
          Set<Paths.Edge> more = new HashSet<>(left);
          if (shortage.edge().isOn(path.stops())
              && more.add(shortage.edge())
              && !searches.contains(more)) {
            searches.add(more);
          }
        }
      }
    }
    return found.values();
  }

  private void quote(Paths.Path path) {
    tried.add(path.stops());
    CompletableFuture<List<Leg>> legs =
        quotes
            .ask(path.stops(), toShow)
            .whenComplete(
                (quoted, error) -> Routing.refusedOn(path, error).ifPresent(avoided::add));
    for (ChannelId channel : channelsTo(path.first().node())) {
      candidates.add(
          legs.thenCombine(
              channels.summarised(channel),
              (quoted, entry) -> {
                routing.requireMargin(
                    request, routing.lockFor(request, rest.amount(), quoted, entry));
                return new Splitter.Candidate(
                    channel,
                    entry.available(request.limits().from().token()),
                    path.stops(),
                    quoted);
              }));
    }
  }

  private List<ChannelId> channelsTo(Address node) {
    long chainId = request.limits().from().ledger().chainId();
    return channels.directory().with(node).stream()
        .filter(
            entry ->
                entry.mayBeOpen() && entry.row().chainId() == chainId && local.isConnected(node))
        .map(entry -> entry.row().id())
        .filter(id -> request.channel() == null || id.equals(request.channel()))
        .toList();
  }

  private List<Routing.Route> routesOf(List<Splitter.Portion> portions) {
    if (portions.isEmpty()) {
      throw Reason.NO_CAPACITY.exception(
          "the routes to the payee together cannot carry the amount");
    }
    BigInteger lockedAlready = request.mostToLock().units().subtract(rest.mostToLock().units());
    routing.requireAccepted(
        request, Amount.clamped(lockedAlready.add(Splitter.priceOf(portions).units())));
    return portions.stream()
        .map(
            portion -> {
              Splitter.Candidate via = portion.route();
              return new Routing.Route(
                  via.channel(),
                  new Paths.Path(via.path(), portion.amount()),
                  routing.lockFor(
                      request,
                      portion.amount(),
                      via.legs(),
                      channels.directory().get(via.channel())),
                  /* ready= */ true);
            })
        .toList();
  }
}
