package io.sluice.hub.node;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes on the channels that a new or restored database lacks, as the watchers come to them, so
 * that a bare key can get its funds out. The search ends, because anyone can log a channel in our
 * name.
 *
 * <p>A channel that is first funded after the search began has carried no payment, so all that we
 * can have in it is a deposit that was under way. Such a late channel is taken on only once it has
 * a deposit for us that is worth gas.
 */
final class ChannelSearch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelSearch.class);

  /** The outbox never has more deposits under way. */
  private static final int MAX_LATE_CHANNELS = 1_000;

  private final LocalNode local;
  private final Chains chains;
  private final DataLosses losses;
  private final Channels channels;
  private final Database database;

  private final LRUMap<ChannelId, ChannelParams> late = new LRUMap<>(0, MAX_LATE_CHANNELS);
  private final Set<ChannelId> lateTakenOn = new HashSet<>();
  private final Cancellable ticker;
  private final AtomicReference<Search> search;

  /**
   * Where the search stands. A loss of data starts a new one.
   *
   * @param passedBlocksDue whether blocks that the watchers passed before it began have yet to be
   *     read
   */
  private record Search(Instant started, long restores, boolean passedBlocksDue, boolean finished) {
    Search withPassedBlocksRead() {
      return new Search(started, restores, false, finished);
    }

    Search ended() {
      return new Search(started, restores, passedBlocksDue, true);
    }
  }

  ChannelSearch(
      LocalNode local, Chains chains, DataLosses losses, Channels channels, Database database) {
    NodeTable.Past past = database.read(NodeTable::past).join();
    this.local = local;
    this.chains = chains;
    this.losses = losses;
    this.channels = channels;
    this.database = database;
    this.search =
        new AtomicReference<>(
            new Search(local.now(), past.restores(), past.searchPassedBlocks(), past.searched()));
    this.ticker =
        local
            .scheduler()
            .repeat("searching for channels", Duration.ofSeconds(1), this::searchPassedBlocks);
  }

  /** For a node that finds its data to be old only while it runs. */
  void startAgain() {
    search.updateAndGet(old -> new Search(local.now(), losses.past().restores(), true, false));
  }

  boolean wants(ChannelParams params) {
    return !isFinished() && isMissing(params);
  }

  boolean follows(ChannelId channel) {
    return !current().finished() && late.get(channel) != null;
  }

  /** Completes once those that we may have forgotten are stored, frozen. */
  CompletableFuture<?> consider(List<ChannelParams> opened) {
    List<CompletableFuture<?>> stored = new ArrayList<>();
    for (ChannelParams params : opened) {
      if (isLate(chains.get(params.ledger()))) {
        late.put(params.id(), params);
      } else if (isMissing(params)) {
        stored.add(losses.onEarlierUse(current().started()).thenCompose(noted -> takeOn(params)));
      }
    }
    return CompletableFuture.allOf(stored.toArray(CompletableFuture<?>[]::new));
  }

  /** Completes once the late channels to which these events bring our funds are stored, frozen. */
  CompletableFuture<?> onEvents(List<ChainEvent> events) {
    if (isFinished()) {
      return CompletableFuture.completedFuture(null);
    }
    return CompletableFuture.allOf(
        events.stream()
            .flatMap(
                event ->
                    Optional.ofNullable(late.get(event.channel()))
                        .filter(params -> isMissing(params) && fundsUs(event, params))
                        .stream())
            .distinct()
            .filter(this::admitLate)
            // The other party's deposit may have come first.
            .map(
                params ->
                    takeOn(params)
                        .thenRun(
                            () ->
                                local
                                    .background()
                                    .watch("reading a found channel", channels.reconcile(params))))
            .toArray(CompletableFuture<?>[]::new));
  }

  /** Stores the end of the search, in case no log has come since. */
  @Override
  public void close() {
    ticker.close();
    isFinished();
  }

  private CompletableFuture<?> searchPassedBlocks() {
    Search began = current();
    // Until the confirmed time has moved on, a stranger's channel passes for one of ours.
    chains.all().stream()
        .filter(chain -> !began.finished() && !isLate(chain))
        .forEach(chain -> chain.expect(Expectation.confirmedTime(lateFrom(chain))));
    return began.passedBlocksDue()
        ? local
            .scheduler()
            .inTurn(
                chains.all(),
                chain ->
                    chain
                        .channelsOf(local.address())
                        .thenCompose(found -> local.scheduler().inTurn(found, this::recover)))
            .thenRun(() -> onSearched(began))
        : CompletableFuture.completedFuture(null);
  }

  private CompletableFuture<?> recover(ChannelParams params) {
    CompletableFuture<?> listed =
        isMissing(params) ? takeOn(params) : CompletableFuture.completedFuture(null);
    return listed.thenCompose(
        stored ->
            channels.directory().get(params.id()).row().funded()
                ? CompletableFuture.completedFuture(null)
                : channels.reconcile(params));
  }

  /** A loss that was found during the search calls for another. */
  private void onSearched(Search began) {
    search.updateAndGet(
        now -> now.restores() == began.restores() ? now.withPassedBlocksRead() : now);
  }

  private boolean isFinished() {
    Search now = current();
    if (!now.finished()
        && !now.passedBlocksDue()
        && chains.all().stream().allMatch(chain -> hasSeenThePast(chain, now.started()))
        && search.compareAndSet(now, now.ended())) {
      local
          .background()
          .watch(
              "storing the end of the search",
              database.write(handle -> NodeTable.markSearched(handle, now.restores())));
    }
    return current().finished();
  }

  private Search current() {
    return Objects.requireNonNull(search.get());
  }

  private boolean isLate(Chain chain) {
    return chain.view().confirmedTime().isAfter(lateFrom(chain));
  }

  /** A chain's time may be ahead of our clock by as much as its staleness. */
  private Instant lateFrom(Chain chain) {
    return current().started().plus(chain.config().timing().staleness());
  }

  private synchronized boolean admitLate(ChannelParams params) {
    if (lateTakenOn.size() < MAX_LATE_CHANNELS) {
      lateTakenOn.add(params.id());
    }
    return lateTakenOn.contains(params.id());
  }

  private boolean fundsUs(ChainEvent event, ChannelParams params) {
    Chain chain = chains.get(params.ledger());
    return event instanceof ChainEvent.Deposited deposit
        && deposit.party().equals(local.address())
        && chain
            .config()
            .asset(deposit.asset())
            .filter(asset -> deposit.total().exceeds(asset.rules().revealCost(chain.view().gas())))
            .isPresent();
  }

  /** A deposit that was sent just before the loss of data may be mined well after it. */
  private static boolean hasSeenThePast(Chain chain, Instant started) {
    return chain
        .view()
        .confirmedTime()
        .isAfter(started.plus(chain.config().timing().minDisputeTimeout()));
  }

  private boolean isMissing(ChannelParams params) {
    Address self = local.address();
    return (params.isAlice(self) || params.bob().signer().equals(self))
        && channels.directory().find(params.id()).isEmpty();
  }

  private CompletableFuture<?> takeOn(ChannelParams params) {
    LOG.warn("The chain has channel {}, which the database does not. It is frozen.", params.id());
    return channels.open(params, null);
  }
}
