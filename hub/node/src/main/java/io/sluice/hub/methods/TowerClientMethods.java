package io.sluice.hub.methods;

import io.sluice.api.watchtower.ListTowerActions;
import io.sluice.api.watchtower.ListWatchedChannels;
import io.sluice.api.watchtower.TowerAction;
import io.sluice.api.watchtower.WatchedChannel;
import io.sluice.hub.tower.Watchtower;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What the node does as a watchtower for others. */
public record TowerClientMethods(Watchtower tower) implements Methods {
  public CompletableFuture<List<WatchedChannel>> watched(ListWatchedChannels request) {
    return CompletableFuture.completedFuture(
        tower.page(request.after(), Parameters.limit(request.limit())));
  }

  public CompletableFuture<List<TowerAction>> actions(ListTowerActions request) {
    return tower.history().newest(Parameters.limit(request.limit()));
  }
}
