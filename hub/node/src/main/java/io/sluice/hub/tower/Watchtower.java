package io.sluice.hub.tower;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Faults;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.BriefTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.tower.Briefs;
import io.sluice.protocol.tower.Watch;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Guards other nodes' channels with this node's gas. What it has stored it guards to the end, even
 * if its client is no longer listed.
 */
public final class Watchtower implements AutoCloseable {
  static final int MAX_CHANNELS_PER_CLIENT = 10_000;
  private static final Logger LOG = LoggerFactory.getLogger(Watchtower.class);
  private static final int MAX_CHAIN_READS = 8;

  private final LocalNode local;
  private final Chains chains;
  private final Database database;
  private final Set<Address> clients;
  private final Map<Address, Map<ChannelId, Watch>> watches = new HashMap<>();
  private final Queue<Watch> unread = new ArrayDeque<>();
  private final Cancellable ticker;
  private int chainReads;

  public Watchtower(
      LocalNode local,
      Chains chains,
      Database database,
      Set<Address> clients,
      List<BriefTable.Row> stored) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    this.clients = clients;
    stored.forEach(row -> take(row.client(), row.brief()));
    this.ticker = local.scheduler().tick("guarding channels", Duration.ofSeconds(1), this::act);
  }

  public void onGuard(Address client, TowerMessage.Guard guard) {
    local
        .background()
        .watch(
            "answering a brief",
            CompletableFuture.completedFuture(guard.brief())
                .thenCompose(brief -> store(client, brief))
                .thenApply(stored -> unfitness(chainOf(guard.brief()).view()))
                .exceptionally(
                    error ->
                        Optional.of(
                            Faults.forPeer(error, "the watchtower could not store the brief")))
                .thenAccept(
                    failure ->
                        local.send(
                            client,
                            new TowerMessage.GuardAnswer(
                                guard.channel(),
                                guard.serial(),
                                failure.orElse(null),
                                newerHalves(client, guard.brief())))));
  }

  public synchronized void onRelease(Address client, ChannelId channel) {
    Map<ChannelId, Watch> held = watches.get(client);
    if (held != null && held.remove(channel) != null) {
      LOG.info("No longer guarding channel {} for {}", channel, client);
      local
          .background()
          .watch(
              "deleting a brief",
              database.write(handle -> BriefTable.delete(handle, client, channel)));
    }
  }

  public synchronized boolean guards(ChannelId channel) {
    return watches.values().stream().anyMatch(held -> held.containsKey(channel));
  }

  /** Nothing need be stored: each channel is read from the chain again at the next start. */
  public synchronized void onEvents(List<ChainEvent> events) {
    for (Map<ChannelId, Watch> held : watches.values()) {
      events.forEach(
          event -> held.computeIfPresent(event.channel(), (channel, watch) -> watch.after(event)));
    }
  }

  public synchronized int count() {
    return watches.values().stream().mapToInt(Map::size).sum();
  }

  @Override
  public void close() {
    ticker.close();
  }

  private CompletableFuture<?> store(Address client, Brief brief) {
    if (!clients.contains(client)) {
      throw Reason.COUNTERPARTY_REFUSED.exception(
          local.address() + " does not list " + client + " in watchtower.clients");
    }
    ChainConfig chain = chainOf(brief).config();
    if (brief.params().disputeTimeout().compareTo(chain.timing().minDisputeTimeout()) < 0) {
      throw Reason.TIMEOUT_REFUSED.exception(
          "the watchtower needs a dispute timeout of "
              + chain.timing().minDisputeTimeout().toSeconds()
              + " seconds or more");
    }
    Briefs.faultOf(brief, client).ifPresent(Failure::raise);
    // Under the lock, so that the writes are queued in the order of the merges.
    synchronized (this) {
      Brief merged = take(client, brief);
      return database.write(handle -> BriefTable.save(handle, client, merged));
    }
  }

  private synchronized List<SignedHalf> newerHalves(Address client, Brief given) {
    Watch held = watches.getOrDefault(client, Map.of()).get(given.params().id());
    return held == null ? List.of() : Briefs.newerHalves(held.brief(), given);
  }

  private synchronized Brief take(Address client, Brief brief) {
    Map<ChannelId, Watch> held = watches.computeIfAbsent(client, first -> new HashMap<>());
    Watch known = held.get(brief.params().id());
    if (known == null
        && (held.size() >= MAX_CHANNELS_PER_CLIENT
            || unread.size() >= MAX_CHANNELS_PER_CLIENT * watches.size())) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the watchtower guards at most " + MAX_CHANNELS_PER_CLIENT + " channels for one client");
    }
    Watch watch = known == null ? Watch.of(client, brief) : known.given(brief);
    held.put(brief.params().id(), watch);
    if (known == null) {
      LOG.info("Guarding channel {} for {}", brief.params().id(), client);
      unread.add(watch);
    }
    return watch.brief();
  }

  private synchronized void act() {
    readChain();
    for (Map<ChannelId, Watch> held : watches.values()) {
      held.replaceAll((channel, watch) -> act(watch));
      held.values().stream()
          .filter(Watch::isFinished)
          .toList()
          .forEach(done -> onRelease(done.client(), done.brief().params().id()));
    }
  }

  private Watch act(Watch old) {
    Chain chain = chainOf(old.brief());
    ChainView view = chain.view();
    Watch watch =
        old.at(
            view,
            chain.config().timing(),
            token ->
                chain
                    .config()
                    .asset(token)
                    .map(asset -> asset.rules().revealCost())
                    .orElse(Amount.ZERO));
    for (Submission job : watch.submissions(view, hash -> chain.revealedSecret(hash).isPresent())) {
      local
          .background()
          .watch(
              "sending a guarded channel's transaction",
              chain.submit(job.key(), job.call(), job.deadline()));
    }
    return watch;
  }

  /** A dispute may be older than the brief, or than this start. */
  private synchronized void readChain() {
    for (int free = MAX_CHAIN_READS - chainReads; free > 0 && !unread.isEmpty(); free--) {
      Watch watch = unread.remove();
      chainReads++;
      local
          .background()
          .watch(
              "reading a guarded channel",
              chainOf(watch.brief())
                  .readChannel(watch.brief().params())
                  .handle((events, error) -> onRead(watch, events)));
    }
  }

  private synchronized Watch onRead(Watch watch, @Nullable List<ChainEvent> events) {
    chainReads--;
    if (events == null) {
      unread.add(watch);
    } else {
      onEvents(events);
      readChain();
    }
    return watch;
  }

  private Chain chainOf(Brief brief) {
    return chains.get(brief.params().ledger());
  }

  /** The client is told, so that it does not count on a tower that cannot act. */
  private static Optional<Failure> unfitness(ChainView view) {
    if (!view.fresh()) {
      return Optional.of(
          Reason.CHAIN_STALE.because("the watchtower's view of the chain is not current"));
    }
    return view.hasGas()
        ? Optional.empty()
        : Optional.of(Reason.NO_GAS.because("the watchtower has no gas"));
  }
}
