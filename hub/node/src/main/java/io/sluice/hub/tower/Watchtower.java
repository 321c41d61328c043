package io.sluice.hub.tower;

import io.sluice.api.event.NodeEvent;
import io.sluice.api.watchtower.WatchedChannel;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Faults;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.BriefTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.tower.Briefs;
import io.sluice.protocol.tower.Watch;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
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
  private final Predicate<Address> isClient;
  private final Map<Address, Map<ChannelId, Watch>> watches = new ConcurrentHashMap<>();

  /** The watches whose channel has yet to be read from the chain. */
  private final Queue<Watch> unread = new LinkedBlockingQueue<>();

  private final Semaphore chainReads = new Semaphore(MAX_CHAIN_READS);
  private final TowerHistory history;
  private final Cancellable ticker;

  public Watchtower(
      LocalNode local,
      Chains chains,
      Database database,
      Predicate<Address> isClient,
      List<BriefTable.Row> stored) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    this.isClient = isClient;
    this.history = new TowerHistory(local, database);
    stored.forEach(row -> take(row.client(), row.brief(), (watch, isNew) -> {}));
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

  public void onRelease(Address client, ChannelId channel) {
    Map<ChannelId, Watch> held = watches.get(client);
    if (held != null) {
      held.computeIfPresent(channel, (same, watch) -> drop(watch));
    }
  }

  public boolean guards(ChannelId channel) {
    return watches.values().stream().anyMatch(held -> held.containsKey(channel));
  }

  /** Nothing need be stored: each channel is read from the chain again at the next start. */
  public void onEvents(List<ChainEvent> events) {
    // A channel's events go in as one step, so that no tick acts on half of them.
    events.stream()
        .collect(Collectors.groupingBy(ChainEvent::channel))
        .forEach(
            (channel, own) ->
                watches
                    .values()
                    .forEach(
                        held ->
                            held.computeIfPresent(channel, (same, watch) -> after(watch, own))));
  }

  /**
   * Forgets what the old chain showed of the channels that a reorg touches, and reads them again.
   */
  public void onReorg(Reorg reorg) {
    for (Map<ChannelId, Watch> held : watches.values()) {
      for (Watch watch : held.values()) {
        ChannelParams params = watch.brief().params();
        if (params.ledger().chainId() == reorg.chainId() && reorg.touches(params.id())) {
          Optional.ofNullable(held.computeIfPresent(params.id(), (same, old) -> old.unread()))
              .ifPresent(unread::add);
        }
      }
    }
  }

  /** Without the channels that are paid out. */
  public int count() {
    return (int)
        watches.values().stream()
            .flatMap(held -> held.values().stream())
            .filter(watch -> !watch.isFinished())
            .count();
  }

  /** The watches of so many channels, in the order of their ids. */
  public List<WatchedChannel> page(@Nullable ChannelId after, int channels) {
    String start = after == null ? "" : after.toString();
    return watches.values().stream()
        .flatMap(held -> held.values().stream())
        .map(TowerHistory::show)
        .collect(
            Collectors.groupingBy(
                row -> row.channelAddress().toString(), TreeMap::new, Collectors.toList()))
        .tailMap(start, false)
        .values()
        .stream()
        .limit(channels)
        .flatMap(List::stream)
        .toList();
  }

  public TowerHistory history() {
    return history;
  }

  @Override
  public void close() {
    ticker.close();
  }

  private CompletableFuture<?> store(Address client, Brief brief) {
    if (!isClient.test(client)) {
      throw Reason.COUNTERPARTY_REFUSED.exception(
          local.address()
              + " does not list "
              + client
              + " in watchtower.clients, or in the setting watchtowerClients");
    }
    ChainConfig chain = chainOf(brief).config();
    if (brief.params().disputeTimeout().compareTo(chain.timing().minDisputeTimeout()) < 0) {
      throw Reason.TIMEOUT_REFUSED.exception(
          "the watchtower needs a dispute timeout of "
              + chain.timing().minDisputeTimeout().toSeconds()
              + " seconds or more");
    }
    Briefs.faultOf(brief, client).ifPresent(Failure::raise);
    AtomicReference<CompletableFuture<?>> written = new AtomicReference<>();
    take(
        client,
        brief,
        (watch, isNew) -> written.set(database.write(handle -> save(handle, watch, isNew))));
    return Objects.requireNonNull(written.get());
  }

  private int save(Handle handle, Watch watch, boolean isNew) {
    if (isNew) {
      new EventWriter(handle, local.now())
          .add(new NodeEvent.TowerGuarding(TowerHistory.show(watch)));
    }
    return BriefTable.save(handle, watch.client(), watch.brief());
  }

  private int delete(Handle handle, Watch watch) {
    new EventWriter(handle, local.now()).add(new NodeEvent.TowerReleased(TowerHistory.show(watch)));
    return BriefTable.delete(handle, watch.client(), watch.brief().params().id());
  }

  private List<SignedHalf> newerHalves(Address client, Brief given) {
    Watch held = watches.getOrDefault(client, Map.of()).get(given.params().id());
    return held == null ? List.of() : Briefs.newerHalves(held.brief(), given);
  }

  /**
   * The merged brief is handed on inside the map's step, so that writes are queued in the order of
   * the merges.
   */
  private void take(Address client, Brief brief, BiConsumer<Watch, Boolean> store) {
    Map<ChannelId, Watch> held =
        watches.computeIfAbsent(client, first -> new ConcurrentHashMap<>());
    ChannelId channel = brief.params().id();
    List<Watch> added = new ArrayList<>(1);
    held.compute(
        channel,
        (same, known) -> {
          Watch watch = known == null ? admit(client, brief, held.size()) : known.given(brief);
          if (known == null) {
            added.add(watch);
          }
          store.accept(watch, known == null);
          return watch;
        });
    // Only now, or the events that the read finds could miss the watch.
    unread.addAll(added);
  }

  private Watch admit(Address client, Brief brief, int held) {
    if (held >= MAX_CHANNELS_PER_CLIENT
        || unread.size() >= MAX_CHANNELS_PER_CLIENT * watches.size()) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "the watchtower guards at most " + MAX_CHANNELS_PER_CLIENT + " channels for one client");
    }
    LOG.info("Guarding channel {} for {}", brief.params().id(), client);
    return Watch.of(client, brief);
  }

  private @Nullable Watch drop(Watch watch) {
    ChannelId channel = watch.brief().params().id();
    LOG.info("No longer guarding channel {} for {}", channel, watch.client());
    local.background().watch("deleting a brief", database.write(handle -> delete(handle, watch)));
    history.forget(watch);
    return null;
  }

  private void act() {
    readChain();
    for (Map<ChannelId, Watch> held : watches.values()) {
      for (ChannelId channel : held.keySet()) {
        held.computeIfPresent(
            channel,
            (same, old) -> {
              Watch watch = act(old);
              return watch.mayBeForgotten(chainOf(watch.brief()).view()) ? drop(watch) : watch;
            });
      }
    }
  }

  private Watch act(Watch old) {
    Chain chain = chainOf(old.brief());
    ChainView view = chain.view();
    ChainEvent.Disputed dispute = old.onChain().dispute();
    if (dispute != null && !DisputeSteps.isOver(dispute, view)) {
      chain.expect(Expectation.confirmedTime(dispute.deadline()));
    }
    Watch watch =
        old.at(
            view,
            chain.config().timing(),
            token ->
                chain
                    .config()
                    .asset(token)
                    .map(asset -> asset.rules().revealCost(view.gas()))
                    .orElse(Amount.ZERO));
    for (Submission job : watch.submissions(view, hash -> chain.revealedSecret(hash).isPresent())) {
      history.follow(watch, job, chain.submit(job.key(), job.call(), job.deadline()));
    }
    return watch;
  }

  /**
   * Reads new channels from the chain, since a dispute may be older than the brief or than this
   * start.
   */
  private void readChain() {
    for (int free = chainReads.availablePermits(); free > 0 && chainReads.tryAcquire(); free--) {
      Watch watch = unread.poll();
      if (watch == null) {
        chainReads.release();
        return;
      }
      local
          .background()
          .watch(
              "reading a guarded channel",
              chainOf(watch.brief())
                  // A tower has no use for withdrawals.
                  .readChannel(watch.brief().params(), withdrawn -> true)
                  .whenComplete((events, error) -> onRead(watch, events)));
    }
  }

  private void onRead(Watch watch, @Nullable List<ChainEvent> events) {
    chainReads.release();
    if (events == null) {
      unread.add(watch);
    } else {
      onEvents(events);
      readChain();
    }
  }

  private static Watch after(Watch watch, List<ChainEvent> events) {
    Watch next = watch;
    for (ChainEvent event : events) {
      next = next.after(event);
    }
    return next;
  }

  private Chain chainOf(Brief brief) {
    return chains.get(brief.params().ledger());
  }

  /** The client is told, so that it does not count on a tower that cannot act. */
  private static Optional<Failure> unfitness(ChainView view) {
    if (!view.fresh()) {
      return Optional.of(
          Reason.CHAIN_STALE.because(
              "the watchtower's view of the chain is not current: it may be catching up, its provider or its clock may be at fault, or the chain may have halted"));
    }
    return view.hasGas()
        ? Optional.empty()
        : Optional.of(Reason.NO_GAS.because("the watchtower has no gas"));
  }
}
