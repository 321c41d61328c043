package io.sluice.hub.liquidity;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Futures;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.FundsTable;
import io.sluice.protocol.liquidity.FreshEarnings;
import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The node's side of every funded channel, read from the channels' states and kept in a table. Only
 * one call of {@link #refresh} or {@link #track} runs at a time.
 */
public final class Positions {
  /** Well before an idle channel leaves memory, so after a crash only loaded ones are behind. */
  private static final Duration BETWEEN_SAVES = Duration.ofSeconds(10);

  private static final int LOADED_AT_ONCE = 32;

  private final LocalNode local;
  private final Channels channels;
  private final Database database;
  private final Map<ChannelId, Map<Address, Position>> byChannel;
  private final Map<ChannelId, ChannelState> changed = new ConcurrentHashMap<>();
  private final Set<ChannelId> unsaved = new HashSet<>();

  /** Those with no row, and those that may have changed before anybody looked. */
  private final Set<ChannelId> unread = new LinkedHashSet<>();

  /** Those that old data has frozen, until a refresh after they have gone on. */
  private final Set<ChannelId> restored = ConcurrentHashMap.newKeySet();

  private Instant savedAt = Instant.EPOCH;
  private volatile boolean complete;

  /** It blocks. */
  public Positions(LocalNode local, Channels channels, Database database) {
    this.local = local;
    this.channels = channels;
    this.database = database;
    this.byChannel = new ConcurrentHashMap<>(database.read(FundsTable::all).join());
    channels.directory().observe(this::note);
    for (ChannelDirectory.Entry entry : channels.directory().all()) {
      ChannelRow row = entry.row();
      boolean holdsFunds = row.funded() && !row.closed();
      if (holdsFunds != byChannel.containsKey(row.id())
          || (holdsFunds && entry.summary() != null)) {
        unread.add(row.id());
      }
    }
  }

  private void note(ChannelState state) {
    changed.put(state.id(), state);
    if (state.lifecycle().frozen() && state.lifecycle().beforeReorg() == null) {
      restored.add(state.id());
    }
  }

  /** The channels that old data has had frozen since the last call. */
  List<ChannelId> takeRestored() {
    List<ChannelId> all = List.copyOf(restored);
    restored.removeIf(id -> !channels.directory().get(id).is(ChannelStatus.FROZEN));
    return all;
  }

  Optional<Position> find(ChannelId channel, Asset asset) {
    return Optional.ofNullable(byChannel.getOrDefault(channel, Map.of()).get(asset.token()))
        .filter(position -> rowOf(channel).chainId() == asset.ledger().chainId());
  }

  /** When funds last arrived in a channel, or moved between its parties. */
  public Optional<Instant> activeAt(ChannelId channel) {
    return byChannel.getOrDefault(channel, Map.of()).values().stream()
        .map(Position::activeAt)
        .max(Comparator.naturalOrder());
  }

  /** The last sign of life that the positions hold, which at a start is from before the stop. */
  Optional<Instant> lastChange() {
    return byChannel.values().stream()
        .flatMap(positions -> positions.values().stream())
        .flatMap(
            one -> Stream.concat(Stream.of(one.activeAt()), Stream.ofNullable(one.awaySince())))
        .max(Comparator.naturalOrder());
  }

  int count() {
    return byChannel.size();
  }

  /** For channels whose rows may be behind what is stored of their loans. */
  void readAgain(List<ChannelId> some) {
    some.stream().filter(id -> !rowOf(id).closed()).forEach(unread::add);
  }

  /** With all that the channels have published by now. Any thread may call it. */
  public Map<ChannelId, Map<Address, Position>> now() {
    // In this order, since a refresh takes a change in before it drops it.
    List<ChannelState> states = List.copyOf(changed.values());
    Map<ChannelId, Map<Address, Position>> all = new HashMap<>(byChannel);
    states.forEach(
        state -> all.put(state.id(), after(state, all.getOrDefault(state.id(), Map.of()))));
    all.values().removeIf(Map::isEmpty);
    return all;
  }

  /** False just after a start, while channels whose rows may be behind are still to be read. */
  public boolean isComplete() {
    return complete;
  }

  boolean hasNews() {
    return !changed.isEmpty() || !unread.isEmpty() || !unsaved.isEmpty();
  }

  List<Position> in(Asset asset) {
    return byChannel.values().stream()
        .flatMap(positions -> Stream.ofNullable(positions.get(asset.token())))
        .filter(position -> rowOf(position.channel()).chainId() == asset.ledger().chainId())
        .toList();
  }

  /**
   * Gives a position to an open channel that may have no deposit in this token yet. The sums of one
   * that is paid out still show the funds that it had, so it must get none.
   */
  void track(ChannelState channel, Address token) {
    Map<Address, Position> positions =
        new HashMap<>(byChannel.getOrDefault(channel.id(), Map.of()));
    if (!positions.containsKey(token)
        && channel.status() == ChannelStatus.OPEN
        && channels
            .directory()
            .find(channel.id())
            .filter(ChannelDirectory.Entry::mayBeOpen)
            .isPresent()) {
      positions.put(
          token,
          Position.first(channel, token, rowOf(channel.id()).openedAt(), local.now())
              .connected(local.isConnected(channel.counterparty()), local.now()));
      byChannel.put(channel.id(), positions);
    }
  }

  /** Stores a channel that {@link #track} has added, so that its lease outlasts a restart. */
  CompletableFuture<?> keep(ChannelId channel) {
    return database.write(
        handle ->
            FundsTable.save(handle, Map.of(channel, byChannel.getOrDefault(channel, Map.of()))));
  }

  void countCircle(ChannelId from, Address token, BigInteger sent) {
    byChannel.computeIfPresent(
        from,
        (id, positions) -> {
          Map<Address, Position> next = new HashMap<>(positions);
          next.computeIfPresent(token, (same, position) -> position.afterCircle(sent, local.now()));
          return next;
        });
    unsaved.add(from);
  }

  /** Takes in all that the channels have published by now. */
  CompletableFuture<?> refresh() {
    return local
        .scheduler()
        .poll(Backoff.steady(Integer.MAX_VALUE, Duration.ZERO), this::readSome, allRead -> allRead)
        .thenCompose(read -> takeChanges())
        .thenCompose(added -> saveIfDue(added));
  }

  private CompletableFuture<Boolean> readSome() {
    List<ChannelId> some = unread.stream().limit(LOADED_AT_ONCE).toList();
    return Futures.all(some.stream().map(channels::state).toList())
        .thenApply(
            states -> {
              states.forEach(state -> changed.putIfAbsent(state.id(), state));
              some.forEach(unread::remove);
              complete = unread.isEmpty();
              return complete;
            });
  }

  /** Says whether a channel is new, or has ended. */
  private CompletableFuture<Boolean> takeChanges() {
    List<ChannelState> states = List.copyOf(changed.values());
    List<ChannelId> funded =
        states.stream()
            .filter(state -> !state.onChain().isPaidOut())
            .map(ChannelState::id)
            .toList();
    return (funded.isEmpty()
            ? CompletableFuture.completedFuture(List.<Map.Entry<IncomeTable.Row, Long>>of())
            : database.read(handle -> IncomeTable.withLastReports(handle, funded)))
        .thenApplyAsync(
            income -> {
              Map<ChannelId, List<Map.Entry<IncomeTable.Row, Long>>> earned =
                  income.stream().collect(Collectors.groupingBy(one -> one.getKey().channel()));
              boolean addedOrEnded = false;
              for (ChannelState state : states) {
                addedOrEnded |= take(state, earned.getOrDefault(state.id(), List.of()));
                changed.computeIfPresent(
                    state.id(), (id, newest) -> isSame(newest, state) ? null : newest);
              }
              byChannel.keySet().forEach(this::noteConnection);
              return addedOrEnded;
            },
            local.scheduler());
  }

  @SuppressWarnings("ReferenceEquality") // Comparing two states would walk all of their locks.
  private static boolean isSame(ChannelState one, ChannelState other) {
    return one == other;
  }

  private boolean take(ChannelState state, List<Map.Entry<IncomeTable.Row, Long>> income) {
    Map<Address, Position> before = byChannel.getOrDefault(state.id(), Map.of());
    Map<Address, Position> after = after(state, before);
    after.replaceAll(
        (token, position) -> {
          for (Map.Entry<IncomeTable.Row, Long> counted : income) {
            IncomeTable.Row row = counted.getKey();
            if (row.token().equals(token)) {
              BigInteger fresh = FreshEarnings.in(state, token, counted.getValue());
              return position.withEarnings(row.unsettled().units().add(fresh), row.settled());
            }
          }
          return position.withEarnings(FreshEarnings.in(state, token, 0), BigInteger.ZERO);
        });
    if (!after.equals(before)) {
      unsaved.add(state.id());
      byChannel.compute(state.id(), (id, old) -> after.isEmpty() ? null : after);
    }
    return before.isEmpty() != after.isEmpty();
  }

  private Map<Address, Position> after(ChannelState state, Map<Address, Position> before) {
    Instant now = local.now();
    Map<Address, Position> after = new HashMap<>(2);
    if (state.status() != ChannelStatus.CLOSED) {
      state
          .onChain()
          .unpaidAssets()
          .forEach(
              token ->
                  after.put(
                      token, Position.first(state, token, rowOf(state.id()).openedAt(), now)));
      before.forEach(
          (token, old) ->
              after.put(
                  token,
                  old.after(state.status() == ChannelStatus.OPEN, Funds.of(state, token), now)));
      after.keySet().removeAll(state.onChain().payouts().keySet());
    }
    return after;
  }

  private void noteConnection(ChannelId channel) {
    boolean connected = local.isConnected(rowOf(channel).counterparty());
    Map<Address, Position> positions = byChannel.getOrDefault(channel, Map.of());
    if (local.hub()
        && positions.values().stream().anyMatch(one -> connected != (one.awaySince() == null))) {
      Map<Address, Position> next = new HashMap<>(positions);
      next.replaceAll((token, position) -> position.connected(connected, local.now()));
      byChannel.put(channel, next);
      if (rowOf(channel).funded()) {
        unsaved.add(channel);
      }
    }
  }

  private CompletableFuture<?> saveIfDue(boolean atOnce) {
    Instant now = local.now();
    if (unsaved.isEmpty() || (!atOnce && now.isBefore(savedAt.plus(BETWEEN_SAVES)))) {
      return CompletableFuture.completedFuture(null);
    }
    Map<ChannelId, Map<Address, Position>> rows =
        unsaved.stream()
            .collect(Collectors.toMap(id -> id, id -> byChannel.getOrDefault(id, Map.of())));
    return database
        .write(handle -> FundsTable.save(handle, rows))
        .thenRunAsync(
            () -> {
              unsaved.clear();
              savedAt = now;
            },
            local.scheduler());
  }

  private ChannelRow rowOf(ChannelId channel) {
    return channels.directory().get(channel).row();
  }
}
