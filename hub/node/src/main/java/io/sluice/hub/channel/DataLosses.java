package io.sluice.hub.channel;

import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelSet;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.invoice.LostTime;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How often the node has found its data to be old. Each time freezes all its channels. */
public final class DataLosses {
  private static final Logger LOG = LoggerFactory.getLogger(DataLosses.class);

  private final Database database;
  private final Scheduler scheduler;
  private final Consumer<Handle> marking;
  private final AtomicLong count;
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private volatile NodeTable.Past past;

  /**
   * Takes a database that has been claimed. It blocks.
   *
   * @param marking does to the database of a running node what a restore does
   */
  public DataLosses(Database database, Scheduler scheduler, Consumer<Handle> marking) {
    this.database = database;
    this.scheduler = scheduler;
    this.marking = marking;
    this.past = database.write(this::endLostTime).join();
    this.count = new AtomicLong(past.restores());
  }

  /** The count rises at the first sign of a loss, before that loss is stored. */
  public long count() {
    return count.get();
  }

  /** As it was stored at the start, or at the last loss. */
  public NodeTable.Past past() {
    return past;
  }

  /**
   * Why an id that the database does not have cannot be taken for a new one.
   *
   * @param earliestUse when the channel that the call names was opened, or else the epoch
   */
  public Optional<Failure> doubtAbout(PaymentId id, Instant earliestUse) {
    Duration shift = Duration.between(Instant.now(), scheduler.now());
    return past.lostTime().refusalOf(id.value(), earliestUse, shift);
  }

  /** The listener runs once a loss is stored, and must not block. Closing removes it. */
  public AutoCloseable onLoss(Runnable listener) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  /** Takes in what another machine of the cluster has found. */
  public CompletableFuture<?> reload() {
    return database.read(NodeTable::past).thenAccept(this::take);
  }

  /** Stores a loss that has been counted and is not stored yet, as when its first write failed. */
  public CompletableFuture<?> store() {
    long restores = count.get();
    return restores > past.restores()
        ? database.write(handle -> mark(handle, restores)).thenAccept(this::take)
        : CompletableFuture.completedFuture(null);
  }

  /**
   * For a new database whose key turns out to have a past. All before this time is then unknown.
   */
  public CompletableFuture<?> onEarlierUse(Instant until) {
    return database
        .write(
            handle -> {
              NodeTable.beginWithLostTime(handle, until);
              return NodeTable.past(handle);
            })
        .thenAccept(this::take);
  }

  /** Raises the count to that of a channel. Several channels may report the same loss. */
  void reach(long restores) {
    if (count.getAndAccumulate(restores, Math::max) < restores) {
      scheduler.background().watch("storing a loss of data", store());
    }
  }

  /**
   * For a channel that the node has signed in, and does not have. That is no new loss while the
   * node still searches the chain for its channels.
   */
  void onForgotten(ChannelId channel) {
    scheduler
        .background()
        .watch(
            "storing a loss of data",
            database
                .write(
                    handle -> {
                      NodeTable.Past stored = NodeTable.past(handle);
                      return stored.searched()
                              && !ChannelTable.has(handle, channel)
                              && ChannelSet.FORGOTTEN.add(handle, channel)
                          ? mark(handle, stored.restores() + 1)
                          : stored;
                    })
                .thenAccept(this::take));
  }

  private NodeTable.Past mark(Handle handle, long restores) {
    if (NodeTable.past(handle).restores() < restores) {
      marking.accept(handle);
      NodeTable.markNoticedLate(handle, restores);
    }
    return endLostTime(handle);
  }

  private NodeTable.Past endLostTime(Handle handle) {
    NodeTable.endLostTime(handle, scheduler.now());
    return NodeTable.past(handle);
  }

  private synchronized void take(NodeTable.Past stored) {
    if (stored.restores() > past.restores()) {
      LOG.error(
          "The node has signed something that it does not remember. Every channel is frozen.");
      count.accumulateAndGet(stored.restores(), Math::max);
      past = stored;
      listeners.forEach(Runnable::run);
    } else if (past.lostTime().equals(LostTime.NONE) && stored.restores() == past.restores()) {
      past = stored;
    }
  }
}
