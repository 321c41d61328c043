package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerTail;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.Poller;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.PollPace;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows one chain. It stores only its cursor and the blocks that the node relies on, so another
 * machine can take over.
 */
public final class Watcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Watcher.class);

  /** How far back disputes are looked for at once after a reorg. The rest are read in turn. */
  private static final long DISPUTE_WATCH_BLOCKS = 10_000;

  private static final String BACKLOG = "the node is reading the ledger's past logs";

  private final ChainConfig config;
  private final EthClient eth;
  private final Scheduler scheduler;
  private final LedgerViews views;
  private final LedgerLogs logs;
  private final WatcherCursor progress;
  private final LogBatcher batcher;
  private final UnconfirmedLogs unconfirmed;
  private final Freshness freshness;
  private final PollPace pace;
  private final PollDemand demand;
  private final IdleWatch idle;
  private final LedgerTail tail;
  private final ReliedBlocks relied;
  private final ReorgCheck reorgs;
  private final LateConfirmation late;
  private final Poller poller;

  private final AtomicReference<@Nullable ChainListener> listener = new AtomicReference<>();
  private volatile @Nullable Block confirmed;
  private volatile Supplier<CompletableFuture<?>> afterReorg =
      () -> CompletableFuture.completedFuture(null);
  private volatile long headNumber;

  /** When a caller last had the watcher look. It may go on to wait for the head to move. */
  private volatile @Nullable Instant calledAt;

  private volatile boolean listenerFails;
  private @Nullable BatchDelivery delivery;
  private @Nullable DisputeWatch disputeWatch;
  private Bytes32 finishedHead = Bytes32.ZERO;
  private long deliveryTarget;

  /** Reads the cursor, so it blocks. The watcher closes the client. */
  public Watcher(ChainConfig config, EthClient eth, CursorTable cursors, Scheduler scheduler) {
    this.config = config;
    this.eth = eth;
    this.scheduler = scheduler;
    this.views = new LedgerViews(eth, config);
    this.logs = new LedgerLogs(eth, config.ledger());
    this.progress = new WatcherCursor(cursors, config.startBlock());
    this.batcher = new LogBatcher(eth, logs, progress, scheduler);
    this.tail = new LedgerTail(eth, logs, views);
    this.unconfirmed = new UnconfirmedLogs(tail);
    this.freshness = new Freshness(scheduler.clock(), config.timing().staleness());
    this.pace = config.pollPace();
    this.demand = new PollDemand(pace, scheduler);
    this.idle =
        new IdleWatch(
            pace,
            scheduler,
            new NewLogs(eth, logs, views),
            progress,
            seen -> unconfirmed.learnSecrets(seen, listener()));
    this.poller = new Poller("watcher", eth, scheduler, this::poll);
    progress.load();
    this.relied = new ReliedBlocks(eth, cursors, progress.number());
    this.late = new LateConfirmation(config, eth, logs, relied);
    this.reorgs =
        new ReorgCheck(
            eth,
            progress,
            relied,
            freshness,
            reorg -> listener().reorganised(reorg).thenCompose(checked -> afterReorg.get()));
  }

  /** A step that follows the listener's {@link ChainListener#reorganised}, on the same terms. */
  public void afterReorg(Supplier<CompletableFuture<?>> step) {
    afterReorg = step;
  }

  public void start(ChainListener listener) {
    if (!this.listener.compareAndSet(null, listener)) {
      throw new IllegalStateException("the watcher has a listener already");
    }

    poller.start();
  }

  public void expect(Expectation expectation) {
    if (!pace.isSteady()) {
      poller.limitPause(demand.expect(expectation));
    }
  }

  /** Completes when a poll that begins after this call is over. A steady watcher needs none. */
  public CompletableFuture<Void> lookNow() {
    if (pace.isSteady()) {
      return CompletableFuture.completedFuture(null);
    }
    calledAt = scheduler.now();
    CompletableFuture<Void> polled = demand.nextPoll();
    poller.wake();
    return polled;
  }

  public Optional<Instant> freshUntil() {
    return freshness.freshUntil();
  }

  public ChainView view(Gas gas) {
    return freshness.view(gas);
  }

  /**
   * What a read must build on.
   *
   * @param counted a block up to which the ledger's logs are counted
   * @param confirmed the newest confirmed block, once one is known. It is set before that block's
   *     events are delivered, so a read at it covers whatever a listener has already passed over.
   */
  public record Place(Optional<Cursor> counted, Optional<Block> confirmed) {}

  public Place place() {
    return reorgs
        .review()
        .map(review -> new Place(review.reorg().restart(), Optional.of(review.confirmed())))
        .orElseGet(() -> new Place(progress.cursor(), Optional.ofNullable(confirmed)));
  }

  /**
   * To be called before anything from a confirmed block is acted on, unless the watcher has
   * delivered it. It blocks.
   */
  public void relyOn(ReliedBlock block) {
    relied.add(block);
  }

  /** Whether the view is stale, and no provider has given a head for long. */
  public boolean isCutOff() {
    return freshness.isCutOff();
  }

  public long headNumber() {
    return headNumber;
  }

  /** The newest block whose events are all stored. */
  public long storedNumber() {
    return progress.cursor().map(Cursor::number).orElse(0L);
  }

  public Optional<Secret> revealedSecret(LockHash hash) {
    return unconfirmed.secret(hash);
  }

  public Map<Address, Amount> unconfirmedDeposits(
      ChannelId channel, Address party, OnChain counted) {
    return unconfirmed.deposits(channel, party, counted);
  }

  public List<String> alarms() {
    List<String> alarms = new ArrayList<>();
    if (freshness.isHalted()) {
      alarms.add(reorgAlarm());
    }
    freshness.alarm().ifPresent(alarms::add);
    backlogAlarm().ifPresent(alarms::add);
    late.alarm().ifPresent(alarms::add);
    poller.problem().ifPresent(alarms::add);
    if (listenerFails) {
      alarms.add("the chain's events are not being stored");
    }
    return alarms;
  }

  @Override
  public void close() {
    poller.close();
    try {
      progress.flush();
    } catch (RuntimeException e) {
      LOG.debug("the last idle blocks will be read again at the next start");
    }
  }

  private Duration poll() {
    PollDemand.Round round = demand.begin();
    try {
      advanceDelivery();
      Block head = eth.head();
      freshness.sawHead(head);
      headNumber = head.number();
      Duration pause = catchUp(head, round.needsConfirmed() || late.isTagLate());
      // Last, so that a provider that is merely slow has served this poll to its end.
      if (freshness.isDoubtful(head) || late.isTagLate()) {
        eth.switchProvider();
      }
      return pause;
    } finally {
      round.callers().forEach(caller -> caller.complete(null));
    }
  }

  /** Does as little as brings the node up to date with a head, and gives the pause to follow. */
  private Duration catchUp(Block head, boolean needsConfirmed) {
    if (head.hash().equals(finishedHead)) {
      return restingPause();
    }
    if (idle.suffices(head, needsConfirmed, listener())) {
      freshness.caughtUp(head);
      return restingPause();
    }
    boolean hasMore = follow(head);
    if (!head.hash().equals(finishedHead)) {
      return hasMore ? Duration.ZERO : pace.interval();
    }
    idle.caughtUp(head, listener());
    return restingPause();
  }

  private Duration restingPause() {
    idle.awaitedSince().map(Expectation::news).ifPresent(this::expect);
    Optional.ofNullable(calledAt).map(Expectation::news).ifPresent(this::expect);
    return pace.toStayFresh(freshness.freshUntil().orElse(Instant.EPOCH), scheduler.now());
  }

  /** Reads and delivers the logs under this head. True if more can be read at once. */
  private boolean follow(Block head) {
    Block tagged = eth.confirmed(head, config.finality());
    finishedHead = Bytes32.ZERO;
    requireSameChain(head, tagged);
    late.saw(tagged, head);
    // A provider's tag may be far behind what another has confirmed, even at the first block.
    Block target =
        progress.cursor().isPresent() && tagged.number() < progress.number()
            ? eth.block(progress.number())
            : tagged;
    Block newest = confirmed;
    if (newest == null || target.number() >= newest.number()) {
      confirmed = target;
    }
    // First, so that a secret gets through even while the confirmed logs do not.
    LedgerTail.View ahead = unconfirmed.read(target, head, progress.logCount(), listener());
    try {
      readConfirmed(target, head, ahead.confirmedCount());
    } catch (RuntimeException e) {
      tail.forget();
      throw e;
    }
    late.passDisputes(ahead, listener());
    tail.requireWhole(ahead);
    boolean done = target.number() <= progress.number();
    finishedHead = done ? head.hash() : Bytes32.ZERO;
    return !done && delivery == null;
  }

  private void readConfirmed(Block target, Block head, long logCount) {
    if (delivery == null && target.number() > progress.number()) {
      batcher.next(target, logCount).ifPresent(next -> deliver(next, target, head));
    } else if (target.number() == progress.number()) {
      if (logCount != progress.logCount()) {
        throw eth.distrust("left out a log of a block that is not confirmed yet");
      }
      freshness.confirmed(target);
    }
    if (target.number() <= progress.number()) {
      caughtUp(head);
    }
  }

  private void caughtUp(Block head) {
    freshness.caughtUp(head);
    if (!reorgs.isUnderWay()) {
      freshness.halted(false);
    }
  }

  private void deliver(LogBatcher.Batch batch, Block target, Block head) {
    deliveryTarget = target.number();
    unconfirmed.learnSecrets(batch.logs(), listener());
    RelevantLogs selected = RelevantLogs.of(batch, listener());
    if (!batch.logs().isEmpty()) {
      logs.requireOnChain(selected.toCheck(target));
      // Had the head been replaced meanwhile, these blocks might have too few confirmations.
      eth.requireOnChain(head.number(), head.hash());
    }
    List<ChainEvent> events = List.copyOf(logs.events(selected.logs()));
    if (events.isEmpty() && selected.moves().isEmpty()) {
      advanceCursor(batch, head, false);
    } else {
      relied.addDelivered(selected.reliedBlocks());
      delivery =
          new BatchDelivery(
              batch,
              head,
              scheduler,
              () ->
                  listener()
                      .opened(selected.opened())
                      .thenCompose(stored -> listener().credited(selected.credits()))
                      .thenCompose(stored -> listener().moved(selected.moves(), events))
                      .thenCompose(stored -> listener().deliver(events)),
              poller::wake);
      advanceDelivery();
    }
  }

  private void advanceDelivery() {
    BatchDelivery current = delivery;
    if (current == null) {
      return;
    }
    if (current.advance()) {
      advanceCursor(current.batch(), current.head(), true);
      delivery = null;
    }
    listenerFails = delivery != null && current.wasRepeated();
  }

  private void advanceCursor(LogBatcher.Batch batch, Block head, boolean delivered) {
    progress.advance(batch.last(), batch.logCount(), delivered);
    freshness.confirmed(batch.last());
    // On a busy ledger the next head may always come before the listener is done.
    if (deliveryTarget <= progress.number()) {
      caughtUp(head);
    }
  }

  /** Fails until a reorg past the confirmed blocks has been dealt with. */
  private void requireSameChain(Block head, Block target) {
    ReorgCheck.Verdict verdict = reorgs.check(head, target, delivery != null);
    if (verdict == ReorgCheck.Verdict.WAIT) {
      unconfirmed.read(target, head, 0, listener());
      reorgs.review().ifPresent(review -> watchDisputes(review.reorg(), target));
      throw Reason.CHAIN_STALE.exception(reorgAlarm());
    }
    if (verdict == ReorgCheck.Verdict.READ_AGAIN) {
      confirmed = target;
      disputeWatch = null;
      late.forget();
      batcher.restart();
      tail.forget();
    }
  }

  private void watchDisputes(Reorg reorg, Block target) {
    if (disputeWatch == null) {
      long restart = reorg.restart().map(Cursor::number).orElse(config.startBlock() - 1);
      long from = Math.max(restart, progress.number() - DISPUTE_WATCH_BLOCKS) + 1;
      disputeWatch = new DisputeWatch(logs, unconfirmed, relied, from);
    }
    disputeWatch.read(target, listener());
  }

  private ChainListener listener() {
    return Objects.requireNonNull(listener.get());
  }

  /** Whether an alarm says how far the reading of a backlog has come. */
  public static boolean isBacklogAlarm(String alarm) {
    return alarm.startsWith(BACKLOG);
  }

  private Optional<String> backlogAlarm() {
    long left = batcher.blocksLeft();
    return left == 0 || freshness.view(Gas.NONE).fresh()
        ? Optional.empty()
        : Optional.of(
            "%s, with %d blocks to go. A provider that serves wider ranges of logs is faster"
                .formatted(BACKLOG, left));
  }

  private String reorgAlarm() {
    return "a provider's chain lacks a block that was confirmed (confirmations = %s). The node is checking whether that provider is on a fork, or a reorg has changed its channels"
        .formatted(config.finality());
  }
}
