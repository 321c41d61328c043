package io.sluice.hub.peer;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.channel.OtherMachines;
import io.sluice.hub.time.Cancellable;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.message.AdvertMessage.AdvertRequest;
import io.sluice.protocol.message.AdvertMessage.Adverts;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.AdvertStore;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Spreads adverts along channels. A hub follows every counterparty with a funded channel, and a
 * peer starts to when it first needs a route. Nothing is stored: each connection brings all of it
 * again.
 */
public final class Gossip implements AutoCloseable {
  private static final Duration RENEW_AFTER = Duration.ofHours(1);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration BETWEEN_FULL_LISTS = Duration.ofSeconds(2);

  /**
   * A cluster's new lead leaves the last advert standing until it has heard from the neighbours.
   */
  private static final Duration RELEARNING = Duration.ofSeconds(8);

  private final Channels channels;
  private final Instant silentUntil;
  private final LocalNode local;
  private final OwnAdvert own;
  private final AdvertStore store = new AdvertStore();
  private final Map<Address, CompletableFuture<Void>> followed = new ConcurrentHashMap<>();

  /** The peers that follow this node, and when each was last sent all adverts. */
  private final Map<Address, Instant> followers = new ConcurrentHashMap<>();

  private final Set<Address> awaitingFullList = ConcurrentHashMap.newKeySet();
  private final Map<Address, Advert> news = new LinkedHashMap<>();
  private final Cancellable ticker;
  private volatile @Nullable Endpoint listening;
  private @Nullable Advert ours;

  public Gossip(LocalNode local, Channels channels, OtherMachines machines, OwnAdvert own) {
    this.channels = channels;
    this.local = local;
    this.silentUntil = local.now().plus(machines.mayLoseRequests() ? RELEARNING : Duration.ZERO);
    this.own = own;
    if (local.hub()) {
      channels
          .directory()
          .observe(
              state -> {
                if (!state.onChain().deposits().isEmpty()) {
                  follow(state.counterparty());
                }
              });
    }
    this.ticker = local.scheduler().tick("spreading adverts", Duration.ofSeconds(1), this::onTick);
  }

  public void listensAt(@Nullable Endpoint wire) {
    listening = wire;
  }

  /** Every advert that the node's counterparties have, and its own. */
  public CompletableFuture<List<Advert>> adverts() {
    if (local.hub()) {
      return CompletableFuture.completedFuture(known());
    }
    channels.directory().all().stream()
        .filter(entry -> entry.mayBeOpen() && entry.row().funded())
        .forEach(entry -> follow(entry.row().counterparty()));
    return CompletableFuture.allOf(followed.values().toArray(CompletableFuture<?>[]::new))
        .thenApply(heard -> known());
  }

  @Override
  public void close() {
    ticker.close();
  }

  void onMessage(Address sender, AdvertMessage message) {
    CompletableFuture<Void> asked = followed.get(sender);
    if (message instanceof Adverts some) {
      if (asked != null) {
        some.adverts().forEach(advert -> take(advert, sender));
        if (!some.more()) {
          asked.complete(null);
        }
      }
    } else if (!local.hub() || channels.directory().with(sender).isEmpty()) {
      send(sender, List.of());
    } else {
      awaitingFullList.add(sender);
      sendFullListIfDue(sender);
    }
  }

  /** Also runs on a new connection, since a request for adverts ends with its connection. */
  void forget(Address peer) {
    followers.remove(peer);
    awaitingFullList.remove(peer);
    Optional.ofNullable(followed.remove(peer)).ifPresent(asked -> asked.complete(null));
  }

  void onConnected(Address peer) {
    forget(peer);
    if (local.hub()
        && channels.directory().with(peer).stream()
            .anyMatch(entry -> entry.row().funded() && !entry.row().closed())) {
      follow(peer);
    }
  }

  /** A cluster's new lead does not know who followed the last one. */
  void askAgain(Address peer) {
    if (followed.containsKey(peer)) {
      request(peer);
    }
  }

  /** A peer that asks again too soon gets the list at a later tick. */
  private void sendFullListIfDue(Address peer) {
    Instant now = local.now();
    if (!now.isBefore(followers.getOrDefault(peer, Instant.EPOCH).plus(BETWEEN_FULL_LISTS))
        && awaitingFullList.remove(peer)) {
      followers.put(peer, now);
      send(peer, known());
    }
  }

  private void request(Address peer) {
    local.send(peer, new AdvertRequest());
  }

  private void follow(Address peer) {
    if (!followed.containsKey(peer) && local.isConnected(peer)) {
      CompletableFuture<Void> asked = new CompletableFuture<>();
      if (followed.putIfAbsent(peer, local.scheduler().completeAfter(PATIENCE, asked)) == null) {
        request(peer);
      }
    }
  }

  private synchronized void take(Advert advert, Address neighbour) {
    if (!advert.hub().equals(local.address())
        && store.take(advert, neighbour, local.now())
        && local.hub()
        && news.size() < AdvertStore.MAX_HUBS) {
      news.put(advert.hub(), advert);
    }
  }

  private synchronized List<Advert> known() {
    return Stream.concat(Stream.ofNullable(ours), store.all().stream()).toList();
  }

  /** One message a second to each follower, so that a hub which keeps changing floods nobody. */
  private void onTick() {

    awaitingFullList.forEach(this::sendFullListIfDue);
    List<Advert> batch = nextNews();
    if (!batch.isEmpty()) {
      followers.keySet().forEach(follower -> send(follower, batch));
    }
  }

  private synchronized List<Advert> nextNews() {
    Instant now = local.now();
    store.dropOld(now);
    if (!local.hub()) {
      return List.of();
    }
    store.all().forEach(advert -> loadChannelsWith(advert.hub()));
    if (now.isBefore(silentUntil)) {
      return List.of();
    }
    Advert.Offer offer = own.offer(listening, store.all().stream().map(Advert::hub).toList());
    List<Advert> batch = new ArrayList<>();
    if (ours == null
        || !ours.offer().equals(offer)
        || ours.version() < now.minus(RENEW_AFTER).toEpochMilli()) {
      ours =
          Advert.sign(
              Math.max(now.toEpochMilli(), ours == null ? 0 : ours.version() + 1),
              offer,
              local.signer());
      batch.add(ours);
    }
    batch.addAll(news.values().stream().limit(Adverts.MAX_ADVERTS - 1).toList());
    batch.forEach(advert -> news.remove(advert.hub()));
    return batch;
  }

  /** What the hub has in a channel is not known until that has been loaded. */
  private void loadChannelsWith(Address hub) {
    channels.directory().with(hub).stream()
        .filter(entry -> entry.summary() == null && entry.mayBeOpen())
        .forEach(entry -> channels.tell(entry.row().id(), new Input.FromChain(List.of())));
  }

  private void send(Address peer, List<Advert> adverts) {
    int from = 0;
    do {
      int to = Math.min(adverts.size(), from + Adverts.MAX_ADVERTS);
      local.send(peer, new Adverts(adverts.subList(from, to), to < adverts.size()));
      from = to;
    } while (from < adverts.size());
  }
}
