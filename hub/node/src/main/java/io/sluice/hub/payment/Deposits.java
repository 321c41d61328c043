package io.sluice.hub.payment;

import io.sluice.api.event.MovedFunds;
import io.sluice.api.event.NodeEvent;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.event.EventWriter;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.UnderWayTable;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;

/**
 * Sends the node's own deposits, and sees that each has an event for its start and for its failure.
 */
public final class Deposits implements AutoCloseable {
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(2);
  private static final Failure UNSENT =
      Reason.TRANSACTION_FAILED.because("the deposit was not mined, and the node no longer tries");

  private final Database database;
  private final LocalNode local;
  private final Chains chains;
  private final Set<String> awaited = ConcurrentHashMap.newKeySet();
  private final Cancellable ticker;
  private volatile boolean mayHaveUnawaited = true;

  public Deposits(Database database, LocalNode local, Chains chains) {
    this.database = database;
    this.local = local;
    this.chains = chains;
    this.ticker = local.scheduler().tick("following deposits", BETWEEN_CHECKS, this::endUnawaited);
  }

  /** Completes once the transaction is confirmed. Repeating a key deposits once. */
  public CompletableFuture<Bytes32> send(
      String key, ChannelState channel, Address asset, Amount amount) {
    Chain chain = chains.get(channel.params().ledger());
    return isSubmitted(key, channel)
        .thenCompose(
            submitted ->
                submitted ? CompletableFuture.completedFuture(null) : chain.requireBacked(asset))
        .thenCompose(allowed -> submit(chain, key, channel, asset, amount));
  }

  /** Those that have started and are not confirmed. */
  public CompletableFuture<List<MovedFunds>> pending() {
    return database.read(
        handle ->
            UnderWayTable.all(handle, UnderWayTable.Kind.DEPOSIT).entrySet().stream()
                .map(
                    row ->
                        Map.entry(
                            row.getKey(),
                            Mappings.fromJson(Json.reread(row.getValue()), MovedFunds.class)))
                .filter(
                    row ->
                        !OutboxTables.isConfirmed(
                            handle, row.getValue().channel().chainId(), row.getKey()))
                .map(Map.Entry::getValue)
                .toList());
  }

  /** Whether the outbox has a call with the key, pending or confirmed. */
  public CompletableFuture<Boolean> isSubmitted(String key, ChannelState channel) {
    return database.read(
        handle -> OutboxTables.isSubmitted(handle, channel.params().ledger().chainId(), key));
  }

  private CompletableFuture<Bytes32> submit(
      Chain chain, String key, ChannelState channel, Address asset, Amount amount) {
    MovedFunds data = EventWriter.funds(channel, channel.self(), asset, amount);
    awaited.add(key);
    return database
        .write(handle -> start(handle, key, data))
        .thenCompose(
            started ->
                chain.submit(
                    key,
                    new LedgerCall.Deposit(channel.params(), channel.self(), asset, amount),
                    null))
        .whenComplete(
            (transaction, error) -> {
              Failure why =
                  Optional.ofNullable(error)
                      .flatMap(RefusedException::in)
                      .map(RefusedException::failure)
                      .orElse(UNSENT);
              local
                  .background()
                  .watch(
                      "recording a deposit",
                      database
                          .write(handle -> endIfOver(handle, key, data, why))
                          .whenComplete(
                              (over, failed) -> {
                                awaited.remove(key);
                                if (failed != null || !over) {
                                  mayHaveUnawaited = true;
                                }
                              }));
            });
  }

  @Override
  public void close() {
    ticker.close();
  }

  private boolean start(Handle handle, String key, MovedFunds data) {
    boolean isNew =
        !OutboxTables.isConfirmed(handle, data.channel().chainId(), key)
            && UnderWayTable.add(
                handle, UnderWayTable.Kind.DEPOSIT, key, Mappings.toJson(data).toString());
    if (isNew) {
      new EventWriter(handle, local.now()).add(new NodeEvent.DepositStarted(data));
    }
    return isNew;
  }

  /** Ends the deposits that no caller waits for, as after a restart. */
  private void endUnawaited() {
    if (mayHaveUnawaited) {
      mayHaveUnawaited = false;
      local
          .background()
          .watch(
              "recording a deposit",
              database
                  .write(
                      handle ->
                          UnderWayTable.all(handle, UnderWayTable.Kind.DEPOSIT).entrySet().stream()
                              .filter(deposit -> !awaited.contains(deposit.getKey()))
                              .map(
                                  deposit ->
                                      endIfOver(
                                          handle,
                                          deposit.getKey(),
                                          Mappings.fromJson(
                                              Json.reread(deposit.getValue()), MovedFunds.class),
                                          UNSENT))
                              .reduce(true, Boolean::logicalAnd))
                  .whenComplete(
                      (allOver, failed) -> {
                        if (failed != null || !allOver) {
                          mayHaveUnawaited = true;
                        }
                      }));
    }
  }

  /**
   * Only the outbox's tables show whether a deposit failed. The channel itself writes the event of
   * a success.
   */
  private boolean endIfOver(Handle handle, String key, MovedFunds data, Failure why) {
    long chainId = data.channel().chainId();
    if (OutboxTables.isPending(handle, chainId, key)) {
      return false;
    }
    if (UnderWayTable.remove(handle, UnderWayTable.Kind.DEPOSIT, key)
        && !OutboxTables.isConfirmed(handle, chainId, key)) {
      new EventWriter(handle, local.now()).addDepositFailed(data, chains.words().of(why));
    }
    return true;
  }
}
