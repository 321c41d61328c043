package io.sluice.hub.asset;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.UnderWayTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.Handle;

/**
 * A channel drops the deposits of a token that its node does not carry. This finds them again once
 * the token is added, also if the node stops in between.
 */
public final class EarlierDeposits implements AutoCloseable {
  private static final Duration BETWEEN_SEARCHES = Duration.ofMinutes(1);

  /** Another machine of a cluster hears of the token a moment later, and drops it until then. */
  private static final Backoff UNTIL_TAKEN = Backoff.steady(10, Duration.ofMillis(500));

  private final Scheduler scheduler;
  private final Database database;
  private final Chains chains;
  private final Channels channels;
  private final Map<Asset, Search> searches = new ConcurrentHashMap<>();
  private final Cancellable ticker;

  /**
   * A token whose deposits are still to be read.
   *
   * @param lastAfter a search that begins after this is the last, as every machine knows the token
   */
  private record Search(Instant due, Instant lastAfter) {}

  /** It blocks. */
  public EarlierDeposits(Scheduler scheduler, Database database, Chains chains, Channels channels) {
    this.scheduler = scheduler;
    this.database = database;
    this.chains = chains;
    this.channels = channels;
    Map<String, String> stored =
        database.read(handle -> UnderWayTable.all(handle, UnderWayTable.Kind.TOKEN)).join();
    chains.assets().stream().filter(asset -> stored.containsKey(idOf(asset))).forEach(this::read);
    this.ticker =
        scheduler.repeat(
            "reading the earlier deposits of an added token",
            Duration.ofSeconds(1),
            () -> scheduler.inTurn(List.copyOf(searches.keySet()), this::searchIfDue));
  }

  /** For the transaction that adds the token. */
  static void store(Handle handle, Asset asset) {
    UnderWayTable.add(handle, UnderWayTable.Kind.TOKEN, idOf(asset), "{}");
  }

  void read(Asset asset) {
    Instant now = scheduler.now();
    searches.put(asset, new Search(now, now.plus(channels.settlingTime())));
  }

  /** Those into our channels that are not closed. */
  CompletableFuture<List<ChainEvent.Deposited>> find(Asset asset) {
    return chains
        .get(asset.ledger())
        .depositsOf(
            asset.token(),
            id -> channels.directory().find(id).filter(entry -> !entry.row().closed()).isPresent());
  }

  @Override
  public void close() {
    ticker.close();
  }

  private CompletableFuture<?> searchIfDue(Asset asset) {
    Instant began = scheduler.now();
    Search search = searches.get(asset);
    if (search == null || began.isBefore(search.due())) {
      return CompletableFuture.completedFuture(null);
    }
    Search next = new Search(began.plus(BETWEEN_SEARCHES), search.lastAfter());
    searches.replace(asset, search, next);
    // As at a start, the backing is checked at once. A shortfall has an alarm of its own.
    return chains
        .get(asset.ledger())
        .requireBacked(asset.token())
        .exceptionally(unbacked -> null)
        .thenCompose(checked -> find(asset))
        .thenCompose(deposits -> scheduler.inTurn(deposits, this::credit))
        .thenCompose(
            done ->
                !began.isBefore(search.lastAfter()) && searches.remove(asset, next)
                    ? database.write(
                        handle ->
                            UnderWayTable.remove(handle, UnderWayTable.Kind.TOKEN, idOf(asset)))
                    : CompletableFuture.completedFuture(false));
  }

  /** The log only says which channel to read. What counts is the contract's confirmed state. */
  private CompletableFuture<?> credit(ChainEvent.Deposited deposit) {
    return channels
        .state(deposit.channel())
        .thenCompose(
            channel ->
                scheduler.poll(
                    UNTIL_TAKEN,
                    () -> channels.reconcile(channel.params()),
                    state ->
                        !deposit
                            .total()
                            .exceeds(state.onChain().deposited(deposit.party(), deposit.asset()))));
  }

  private static String idOf(Asset asset) {
    return asset.ledger().chainId() + " " + asset.token();
  }
}
