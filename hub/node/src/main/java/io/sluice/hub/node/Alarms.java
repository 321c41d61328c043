package io.sluice.hub.node;

import io.sluice.hub.backup.BackupSchedule;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.payout.Payouts;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.TowerChoice;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Hashes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** What needs the operator's attention, one sentence each. */
record Alarms(
    ChannelServices services,
    CompletableFuture<Failure> failure,
    Database database,
    Guards guards,
    TowerChoice towers,
    BackupSchedule backups,
    Payouts payouts,
    Supplier<List<String>> ofCluster)
    implements Supplier<List<String>> {
  @Override
  public List<String> get() {
    return bySource().stream().map(Map.Entry::getValue).toList();
  }

  /** An id stays the same while only the figures in its sentence change. */
  Map<String, String> byId() {
    Map<String, String> all = new LinkedHashMap<>();
    for (Map.Entry<String, String> alarm : bySource()) {
      String words = alarm.getValue().replaceAll("0x\\p{XDigit}+|[0-9]+", "");
      all.putIfAbsent(
          alarm.getKey() + ":" + Hashes.keccak(words).toString().substring(2, 10),
          alarm.getValue());
    }
    return all;
  }

  private List<Map.Entry<String, String>> bySource() {
    List<Map.Entry<String, String>> alarms = new ArrayList<>();
    BiConsumer<String, List<String>> from =
        (source, sentences) ->
            sentences.forEach(sentence -> alarms.add(Map.entry(source, sentence)));
    if (failure.isDone()) {
      from.accept(
          "node", List.of("The node cannot go on, and signs nothing: " + failure.join().detail()));
    }
    database
        .outage()
        .ifPresent(
            why ->
                from.accept(
                    "database",
                    List.of("The node waits for its database, and signs nothing: " + why)));
    services
        .chains()
        .all()
        .forEach(
            chain ->
                from.accept("chain-" + chain.config().ledger().chainId(), chain.status().alarms()));
    long frozen = services.directory().frozenCount();
    if (frozen > 0) {
      from.accept(
          "frozen",
          List.of(
              "Frozen after a loss of data: "
                  + frozen
                  + " of the node's channels. Run `sluice resume`."));
    }
    from.accept("watchtower", guards.alarms());
    from.accept("watchtower", towers.alarms());
    from.accept("backup", backups.alarm().stream().toList());
    from.accept("payout", payouts.alarms());
    from.accept("unpaid", new UnpaidLocks(services).alarms());
    from.accept("cluster", ofCluster.get());
    return alarms;
  }
}
