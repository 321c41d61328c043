package io.sluice.hub.node;

import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What needs the operator's attention, one sentence each. */
record Alarms(
    Chains chains,
    ChannelDirectory directory,
    CompletableFuture<Failure> failure,
    Database database,
    Guards guards,
    TowerChoice towers,
    BackupSchedule backups,
    Supplier<List<String>> ofCluster)
    implements Supplier<List<String>> {
  @Override
  public List<String> get() {
    List<String> alarms = new ArrayList<>();
    if (failure.isDone()) {
      alarms.add("The node cannot go on, and signs nothing: " + failure.join().detail());
    }
    database
        .outage()
        .ifPresent(why -> alarms.add("The node waits for its database, and signs nothing: " + why));
    chains.all().forEach(chain -> alarms.addAll(chain.status().alarms()));
    long frozen = directory.all().stream().filter(entry -> entry.row().frozen()).count();
    if (frozen > 0) {
      alarms.add(
          "Frozen after a loss of data: "
              + frozen
              + " of the node's channels. See `sluice resume --help`.");
    }
    alarms.addAll(guards.alarms());
    alarms.addAll(towers.alarms());
    backups.alarm().ifPresent(alarms::add);
    alarms.addAll(ofCluster.get());
    return alarms;
  }
}
