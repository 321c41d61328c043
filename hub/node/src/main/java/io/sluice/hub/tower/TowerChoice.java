package io.sluice.hub.tower;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands each funded channel to the watchtower that its settings name. The first tower that a node
 * is given becomes that of all its channels.
 */
public final class TowerChoice implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TowerChoice.class);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(30);

  private final LocalNode local;
  private final Settings settings;
  private final Channels channels;
  private final GuardedChannels guards;
  private final Function<PeerAddress, CompletableFuture<?>> connect;
  private final Supplier<List<PeerStatus>> peers;
  private final Map<ChannelId, Try> tries = new ConcurrentHashMap<>();
  private final Cancellable ticker;

  /** The problem is null while the try is under way. */
  private record Try(PeerAddress tower, Instant at, @Nullable String problem) {}

  public TowerChoice(
      LocalNode local,
      Settings settings,
      Channels channels,
      GuardedChannels guards,
      Function<PeerAddress, CompletableFuture<?>> connect,
      Supplier<List<PeerStatus>> peers) {
    this.local = local;
    this.settings = settings;
    this.channels = channels;
    this.guards = guards;
    this.connect = connect;
    this.peers = peers;
    if (!hasNodeSetting()) {
      adoptTower();
    }
    this.ticker =
        local.scheduler().tick("choosing watchtowers", Duration.ofSeconds(1), this::onTick);
  }

  /** Completes once the tower has the channel. If it refuses, nothing changes. */
  public CompletableFuture<GuardedChannels.Status> guard(
      ChannelState channel, PeerAddress tower, String by) {
    ChannelRow row = channels.directory().get(channel.id()).row();
    return connect
        .apply(tower)
        .thenCompose(connected -> guards.guard(channel, tower.node()))
        .thenCompose(status -> choose(row, tower, by).thenApply(stored -> status));
  }

  /**
   * Takes a channel back from its tower, and stores that the node's default tower shall not get it.
   */
  public CompletableFuture<?> release(ChannelId channel, String by) {
    ChannelRow row = channels.directory().get(channel).row();
    boolean guarded = guards.towerOf(channel).isPresent();
    if (!guarded && towerFor(row).isEmpty()) {
      return guards.release(channel);
    }
    return set(scopeOf(row), "", by)
        .thenCompose(
            stored ->
                guarded
                    ? guards.release(channel).thenRun(() -> {})
                    : CompletableFuture.<Void>completedFuture(null));
  }

  /** Completes once the channel has all that its tower knows. With no tower, that is at once. */
  public CompletableFuture<?> consult(ChannelId channel) {
    Optional<PeerAddress> due = dueTower(channels.directory().get(channel).row());
    return due.isPresent() && guards.towerOf(channel).isEmpty()
        ? handOver(channel, due.get())
        : guards.ask(channel);
  }

  /** The guarded channels, and those that the settings give to a tower that does not have them. */
  public List<GuardedChannels.Status> all() {
    List<GuardedChannels.Status> all = new ArrayList<>(guards.all());
    if (settings.isSetAnywhere(Setting.WATCHTOWER)) {
      for (ChannelDirectory.Entry entry : channels.directory().all()) {
        ChannelId id = entry.row().id();
        dueTower(entry.row())
            .filter(tower -> guards.towerOf(id).isEmpty())
            .ifPresent(
                tower ->
                    all.add(new GuardedChannels.Status(id, tower.node(), false, notTaken(id))));
      }
    }
    return all;
  }

  public List<String> alarms() {
    return tries.values().stream()
        .filter(failed -> failed.problem() != null)
        .map(
            failed ->
                "The watchtower "
                    + failed.tower().node()
                    + " has not taken a channel: "
                    + failed.problem())
        .distinct()
        .toList();
  }

  @Override
  public void close() {
    ticker.close();
  }

  private Failure notTaken(ChannelId channel) {
    String why =
        Optional.ofNullable(tries.get(channel))
            .map(Try::problem)
            .map(problem -> ": " + problem)
            .orElse(" yet");
    return Reason.UNKNOWN_CHANNEL.because("it has not taken the channel" + why);
  }

  private CompletableFuture<?> choose(ChannelRow row, PeerAddress tower, String by) {
    CompletableFuture<?> forNode =
        hasNodeSetting()
            ? CompletableFuture.completedFuture(null)
            : set(SettingTable.Scope.NODE, tower.toString(), by);
    return forNode.thenCompose(
        stored ->
            towerFor(row).equals(Optional.of(tower))
                ? CompletableFuture.<Void>completedFuture(null)
                : set(scopeOf(row), tower.toString(), by).thenRun(() -> {}));
  }

  private boolean hasNodeSetting() {
    return settings.isSetAt(Setting.WATCHTOWER, SettingTable.Scope.NODE);
  }

  private CompletableFuture<?> set(SettingTable.Scope scope, String tower, String by) {
    return settings.change(by, now -> List.of(Setting.WATCHTOWER.rowAt(scope, tower)));
  }

  private static SettingTable.Scope scopeOf(ChannelRow row) {
    return new SettingTable.Scope(row.chainId(), null, row.id());
  }

  private Optional<PeerAddress> towerFor(ChannelRow row) {
    return Optional.of(settings.get(Setting.WATCHTOWER, scopeOf(row)))
        .filter(named -> !named.isEmpty())
        .map(PeerAddress::parse);
  }

  private Optional<PeerAddress> dueTower(ChannelRow row) {
    return row.closed() || !row.funded() ? Optional.empty() : towerFor(row);
  }

  /** A channel may be guarded though no setting says so. Its tower is then the node's. */
  private void adoptTower() {
    guards.all().stream()
        .filter(
            status ->
                channels
                    .directory()
                    .find(status.channel())
                    .flatMap(entry -> towerFor(entry.row()))
                    .isEmpty())
        .flatMap(status -> peers.get().stream().filter(peer -> peer.node().equals(status.tower())))
        .flatMap(peer -> Stream.ofNullable(peer.address()))
        .findFirst()
        .ifPresent(tower -> set(SettingTable.Scope.NODE, tower.toString(), "node").join());
  }

  private void onTick() {
    if (settings.isSetAnywhere(Setting.WATCHTOWER)) {
      channels.directory().all().forEach(entry -> consider(entry.row()));
    } else {
      tries.clear();
    }
  }

  private void consider(ChannelRow row) {
    PeerAddress tower = dueTower(row).orElse(null);
    if (tower == null) {
      tries.remove(row.id());
      return;
    }
    Try last = tries.get(row.id());
    Instant now = local.now();
    boolean waits =
        last != null
            && (last.problem() == null
                || (last.tower().equals(tower) && now.isBefore(last.at().plus(RETRY_AFTER))));
    if (!waits && !guards.towerOf(row.id()).equals(Optional.of(tower.node()))) {
      tries.put(row.id(), new Try(tower, now, null));
      local
          .background()
          .watch(
              "handing a channel to its watchtower",
              handOver(row.id(), tower)
                  .handle(
                      (guarded, error) ->
                          error == null
                              ? tries.remove(row.id())
                              : tries.put(row.id(), failed(tower, now, error))));
    }
  }

  private CompletableFuture<?> handOver(ChannelId channel, PeerAddress tower) {
    return connect
        .apply(tower)
        .thenCompose(connected -> channels.state(channel))
        .thenCompose(state -> guards.move(state, tower.node()));
  }

  private static Try failed(PeerAddress tower, Instant at, Throwable error) {
    String problem =
        RefusedException.in(error)
            .map(refusal -> refusal.failure().detail())
            .orElseGet(error::toString);
    LOG.warn("The watchtower {} has not taken a channel: {}", tower.node(), problem);
    return new Try(tower, at, problem);
  }
}
