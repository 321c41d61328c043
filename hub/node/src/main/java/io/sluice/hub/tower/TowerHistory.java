package io.sluice.hub.tower;

import io.sluice.api.event.NodeEvent;
import io.sluice.api.watchtower.TowerAction;
import io.sluice.api.watchtower.WatchedChannel;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tower.TowerActionTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.tower.Watch;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps what a watchtower has done for its clients, for its operator to see. */
public final class TowerHistory {
  private static final Logger LOG = LoggerFactory.getLogger(TowerHistory.class);

  private final LocalNode local;
  private final Database database;

  /** A job is submitted again on every tick, and is followed only once. */
  private final Map<Map.Entry<Address, ChannelId>, Set<String>> followed =
      new ConcurrentHashMap<>();

  TowerHistory(LocalNode local, Database database) {
    this.local = local;
    this.database = database;
  }

  public CompletableFuture<List<TowerAction>> newest(int limit) {
    return database
        .read(handle -> TowerActionTable.newest(handle, limit))
        .thenApply(rows -> rows.stream().map(TowerHistory::show).toList());
  }

  /** Records the job once its transaction is confirmed. */
  void follow(Watch watch, Submission job, CompletableFuture<Bytes32> confirmed) {
    Set<String> jobs =
        followed.computeIfAbsent(idOf(watch), first -> ConcurrentHashMap.newKeySet());
    if (jobs.add(job.key())) {
      local
          .background()
          .watch(
              "sending a guarded channel's transaction",
              confirmed
                  .thenCompose(transaction -> record(watch, job, transaction))
                  .whenComplete(
                      (done, error) -> {
                        if (error != null) {
                          jobs.remove(job.key());
                        }
                      }));
    }
  }

  void forget(Watch watch) {
    followed.remove(idOf(watch));
  }

  static WatchedChannel show(Watch watch) {
    ChannelParams params = watch.brief().params();
    ChainEvent.Disputed dispute = watch.onChain().dispute();
    return new WatchedChannel(
        watch.client(),
        params.id(),
        params.ledger().chainId(),
        params.counterpartyOf(watch.client()),
        dispute == null ? null : dispute.deadline());
  }

  private CompletableFuture<?> record(Watch watch, Submission job, Bytes32 transaction) {
    ChannelParams params = watch.brief().params();
    TowerActionTable.Row row =
        new TowerActionTable.Row(
            watch.client(),
            params.id(),
            params.ledger().chainId(),
            kindOf(job.call()).name(),
            transaction,
            local.now());
    Bytes32 id = Hashes.keccak(idOf(watch) + job.key());
    return database
        .write(
            handle -> {
              boolean added = TowerActionTable.add(handle, id, row);
              if (added) {
                new EventWriter(handle, row.confirmedAt()).add(new NodeEvent.TowerActed(show(row)));
              }
              return added;
            })
        .thenAccept(
            added -> {
              if (added) {
                LOG.info(
                    "Acted for {} in channel {}: {}, in transaction {}",
                    row.client(),
                    row.channel(),
                    row.kind(),
                    transaction);
              }
            });
  }

  private static TowerAction.Kind kindOf(LedgerCall call) {
    if (call instanceof LedgerCall.Dispute dispute) {
      return dispute.request() == null ? TowerAction.Kind.ANSWER : TowerAction.Kind.DISPUTE;
    }
    return call instanceof LedgerCall.RevealSecrets
        ? TowerAction.Kind.REVEAL
        : TowerAction.Kind.SETTLE;
  }

  private static TowerAction show(TowerActionTable.Row row) {
    return new TowerAction(
        row.client(),
        row.channel(),
        row.chainId(),
        TowerAction.Kind.valueOf(row.kind()),
        row.transaction(),
        row.confirmedAt());
  }

  private static Map.Entry<Address, ChannelId> idOf(Watch watch) {
    return Map.entry(watch.client(), watch.brief().params().id());
  }
}
