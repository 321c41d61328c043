package io.sluice.hub.tower;

import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.Faults;
import io.sluice.hub.channel.Ticker;
import io.sluice.hub.settings.Setting;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.PeerAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands each open channel to the watchtower that its settings name. */
public final class TowerChoice implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TowerChoice.class);
  private static final Duration RETRY_AFTER = Duration.ofSeconds(30);

  private final ChannelServices services;
  private final Channels channels;
  private final Guards guards;
  private final Function<PeerAddress, CompletableFuture<?>> connect;
  private final Map<ChannelId, Try> tries = new ConcurrentHashMap<>();
  private final Ticker ticker;

  /** The problem is null while the try is under way. */
  private record Try(PeerAddress tower, Instant at, @Nullable String problem) {}

  public TowerChoice(
      ChannelServices services,
      Channels channels,
      Guards guards,
      Function<PeerAddress, CompletableFuture<?>> connect) {
    this.services = services;
    this.channels = channels;
    this.guards = guards;
    this.connect = connect;
    this.ticker = new Ticker("choice of watchtowers", this::onTick);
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

  private void onTick() {
    if (services.settings().isSetAnywhere(Setting.WATCHTOWER)) {
      channels.directory().all().forEach(entry -> consider(entry.row()));
    } else {
      tries.clear();
    }
  }

  private void consider(ChannelRow row) {
    String named =
        services
            .settings()
            .get(Setting.WATCHTOWER, new SettingTable.Scope(row.chainId(), null, row.id()));
    if (named.isEmpty() || row.closed() || !row.funded()) {
      tries.remove(row.id());
      return;
    }
    PeerAddress tower = PeerAddress.parse(named);
    Try last = tries.get(row.id());
    Instant now = services.clock().instant();
    boolean waits =
        last != null
            && (last.problem() == null
                || (last.tower().equals(tower) && now.isBefore(last.at().plus(RETRY_AFTER))));
    if (!waits && !guards.towerOf(row.id()).equals(Optional.of(tower.node()))) {
      tries.put(row.id(), new Try(tower, now, null));
      Faults.log(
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
