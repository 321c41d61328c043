package io.sluice.hub.channel;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which channels a node has, and enough about each to choose among them without loading any. */
public final class ChannelDirectory {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelDirectory.class);

  private final LoadQueue loadQueue = new LoadQueue();
  private final Database database;
  private final Chains chains;
  private final Settings settings;
  private final Map<ChannelId, Entry> byId = new ConcurrentHashMap<>();
  private final Map<Address, List<ChannelId>> byCounterparty = new ConcurrentHashMap<>();
  private final ChannelIndex index = new ChannelIndex(this::get);
  private final Set<ChannelId> withLocks = ConcurrentHashMap.newKeySet();
  private final Set<ChannelId> withReports = ConcurrentHashMap.newKeySet();
  private final Set<ChannelId> guarded = ConcurrentHashMap.newKeySet();
  private final List<Consumer<ChannelState>> observers = new CopyOnWriteArrayList<>();

  /**
   * A channel, as of its latest decision.
   *
   * @param summary null until the channel has been loaded
   */
  public record Entry(ChannelRow row, @Nullable Summary summary) {
    public boolean is(ChannelStatus status) {
      return summary != null && summary.status() == status;
    }

    /**
     * A channel that is closing or disputed loads soon after a start, and shows as open until then.
     */
    public ChannelStatus status() {
      if (summary != null) {
        return summary.status();
      }
      if (row.closed()) {
        return ChannelStatus.CLOSED;
      }
      return row.frozen() ? ChannelStatus.FROZEN : ChannelStatus.OPEN;
    }

    public Amount available(Address asset) {
      return summary == null ? Amount.ZERO : summary.available().getOrDefault(asset, Amount.ZERO);
    }

    public Amount theirs(Address asset) {
      return summary == null ? Amount.ZERO : summary.theirs().getOrDefault(asset, Amount.ZERO);
    }

    Amount unpaid(Address asset) {
      return summary == null ? Amount.ZERO : summary.unpaid().getOrDefault(asset, Amount.ZERO);
    }

    public boolean hasReports() {
      return summary != null && summary.hasReports();
    }

    public boolean hasLocks() {
      return summary != null && summary.hasLocks();
    }

    public boolean mayBeOpen() {
      return summary == null ? !row.closed() && !row.frozen() : is(ChannelStatus.OPEN);
    }
  }

  /**
   * What the node looks at to choose a channel. It may be a moment old, so the channel checks
   * again.
   */
  public record Summary(
      ChannelStatus status,
      Duration disputeTimeout,
      Map<Address, Amount> available,
      Map<Address, Amount> theirs,
      Map<Address, Amount> unpaid,
      boolean hasLocks,
      boolean hasReports) {}

  public ChannelDirectory(
      Database database, Chains chains, Settings settings, List<ChannelRow> rows) {
    this.database = database;
    this.chains = chains;
    this.settings = settings;
    rows.forEach(this::index);
  }

  static Failure unknown(ChannelId id) {
    return Reason.UNKNOWN_CHANNEL.because("the node has no channel " + id);
  }

  public LoadQueue loadQueue() {
    return loadQueue;
  }

  public Optional<Entry> find(ChannelId id) {
    return Optional.ofNullable(byId.get(id));
  }

  public Entry get(ChannelId id) {
    return find(id).orElseThrow(() -> new RefusedException(unknown(id)));
  }

  public Collection<Entry> all() {
    return Collections.unmodifiableCollection(byId.values());
  }

  /** For lists and counts, which must not walk every channel. */
  public ChannelIndex index() {
    return index;
  }

  /**
   * The counterparties that an invoice names, of the channels that may be open: those of funded
   * channels first, then the oldest. After those, one comes again for each further funded channel.
   */
  public List<Address> hubsOn(long chainId) {
    return index.hubsOn(chainId);
  }

  public List<ChannelId> withLocks() {
    return List.copyOf(withLocks);
  }

  /** Those with reports that the history has yet to take. */
  public List<ChannelId> withReports() {
    return List.copyOf(withReports);
  }

  /** Whether a watchtower has the channel. */
  public boolean isGuarded(ChannelId id) {
    return guarded.contains(id);
  }

  public void setGuarded(ChannelId id, boolean byTower) {
    mark(guarded, id, byTower);
  }

  /** Oldest first. */
  public List<Entry> with(Address counterparty) {
    return byCounterparty.getOrDefault(counterparty, List.of()).stream().map(this::get).toList();
  }

  /**
   * The open channel with a node in which we have the most of an asset. A paused one comes last.
   */
  public Optional<Entry> bestFor(Address counterparty, Asset asset) {
    Entry best = null;
    for (ChannelId id : byCounterparty.getOrDefault(counterparty, List.of())) {
      Entry entry = get(id);
      if (entry.mayBeOpen()
          && chains.get(entry.row().chainId()).config().ledger().equals(asset.ledger())
          && (best == null || isBetter(entry, best, asset.token()))) {
        best = entry;
      }
    }
    return Optional.ofNullable(best);
  }

  public Restriction restrictionOf(Entry entry, Address token) {
    ChannelRow row = entry.row();
    return settings.now().restrictionOf(row.counterparty(), row.chainId(), token, row.id());
  }

  private boolean isBetter(Entry entry, Entry other, Address token) {
    Restriction restriction = restrictionOf(entry, token);
    return restriction == restrictionOf(other, token)
        ? entry.available(token).exceeds(other.available(token))
        : restriction == Restriction.NONE;
  }

  /**
   * The observer gets each channel's stored states in order, and may miss some in between. It must
   * not block.
   */
  public void observe(Consumer<ChannelState> observer) {
    observers.add(observer);
  }

  /** Lists a channel whose opening is in its journal. */
  CompletableFuture<ChannelRow> add(ChannelState state, Instant now) {
    ChannelRow row = rowOf(state, now);
    return database
        .write(
            handle -> {
              new EventWriter(handle, now).addOpened(state);
              return ChannelTable.insert(handle, row);
            })
        .thenApply(
            inserted -> {
              index(row);
              publish(state);
              return row;
            });
  }

  /** Takes the state of a channel that runs on another machine, which keeps its row too. */
  public void mirror(ChannelState state) {
    update(state, false);
  }

  void publish(ChannelState state) {
    update(state, true);
  }

  private void update(ChannelState state, boolean here) {
    Entry old = byId.get(state.id());
    if (old == null) {
      return;
    }
    Entry entry = new Entry(rowOf(state, old.row().openedAt()), summaryOf(state));
    // A loss of data may have changed the entry since it was read.
    Entry replaced = Objects.requireNonNull(byId.put(state.id(), entry));
    if (entry.status() != replaced.status() || !entry.row().equals(replaced.row())) {
      index.refresh(state.id());
    }
    mark(withLocks, state.id(), entry.hasLocks());
    mark(withReports, state.id(), entry.hasReports());
    if (here && !entry.row().equals(old.row())) {
      database
          .write(handle -> ChannelTable.updateFlags(handle, entry.row()))
          .exceptionally(
              error -> {
                LOG.warn(
                    "The index of channel {} stays behind its journal: {}",
                    state.id(),
                    error.getMessage());
                return 0;
              });
    }
    if (old.summary() == null
        ? !entry.is(ChannelStatus.OPEN) && !old.row().closed()
        : !old.is(state.status())) {
      LOG.info("Channel {} with {} is {}", state.id(), state.counterparty(), state.status());
    }
    observers.forEach(observer -> observer.accept(state));
  }

  /** Does nothing for a channel that is listed already. */
  public synchronized void index(ChannelRow row) {
    if (byId.putIfAbsent(row.id(), new Entry(row, null)) != null) {
      return;
    }
    byCounterparty.merge(
        row.counterparty(),
        List.of(row.id()),
        (old, added) -> {
          List<ChannelId> all = new ArrayList<>(old);
          all.addAll(added);
          return all;
        });
    index.refresh(row.id());
  }

  /** Lists every open channel as frozen, until it has decided again. */
  synchronized void freezeAll() {
    byId.replaceAll(
        (id, entry) -> {
          ChannelRow old = entry.row();
          if (old.closed() || old.frozen()) {
            return entry;
          }
          return new Entry(
              new ChannelRow(
                  id, old.chainId(), old.counterparty(), old.openedAt(), old.funded(), true, false),
              null);
        });
    byId.keySet().forEach(index::refresh);
  }

  private static void mark(Set<ChannelId> set, ChannelId id, boolean member) {
    if (member) {
      set.add(id);
    } else {
      set.remove(id);
    }
  }

  private static ChannelRow rowOf(ChannelState state, Instant openedAt) {
    return new ChannelRow(
        state.id(),
        state.params().ledger().chainId(),
        state.counterparty(),
        openedAt,
        !state.onChain().deposits().isEmpty(),
        state.status() == ChannelStatus.FROZEN,
        state.status() == ChannelStatus.CLOSED);
  }

  private Summary summaryOf(ChannelState state) {
    Map<Address, Amount> available = new HashMap<>();
    Map<Address, Amount> theirs = new HashMap<>();
    for (AssetConfig asset : chains.get(state.params().ledger()).config().assets()) {
      Address token = asset.token();
      available.put(token, state.available(token));
      theirs.put(
          token,
          Amount.clamped(
              state
                  .received(state.counterparty(), token)
                  .subtract(state.incoming().half().half().total(token).given())));
    }
    boolean hasLocks =
        !state.outgoing().base().half().locks().isEmpty() || !state.incoming().locks().isEmpty();
    return new Summary(
        state.status(),
        state.params().disputeTimeout(),
        available,
        theirs,
        state.incoming().unpaid(),
        hasLocks,
        !state.reports().waiting().isEmpty());
  }
}
