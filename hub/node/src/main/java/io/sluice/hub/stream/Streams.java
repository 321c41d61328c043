package io.sluice.hub.stream;

import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.history.StreamTable;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Billing;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.Prices;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.wire.codec.StreamCodec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** A node's streams. Those that are not settled are in memory too. */
public final class Streams implements AutoCloseable {
  private static final Duration TICK = Duration.ofMillis(250);

  private final StreamServices node;
  private final Map<StreamId, StreamSide> live = new ConcurrentHashMap<>();
  private final StreamOpenings openings;
  private final Cancellable ticker;
  private final Cancellable tokenTicker;
  private volatile boolean closed;

  /** Goes on with the stored ones. It blocks. */
  public Streams(StreamServices node) {
    this.node = node;
    this.openings = new StreamOpenings(node, live::size);
    node.database().read(StreamTable::unsettled).join().forEach(this::adopt);
    node.messenger()
        .receive(
            StreamMessage.TYPE,
            relayed ->
                StreamCodec.decode(relayed.payload())
                    .ifPresent(message -> onMessage(relayed.from(), relayed.senderKey(), message)));
    this.ticker = node.scheduler().tick("metering streams", TICK, this::onTick);
    this.tokenTicker =
        node.scheduler()
            .repeat("checking streams' tokens", Duration.ofSeconds(1), this::checkTokens);
  }

  /** It stores nothing. */
  public StreamOffer offer(
      Asset asset, Prices prices, Amount maxUnpaid, Duration period, Duration life, String memo) {
    return StreamOffer.sign(
        new OfferTerms(
            node.signer().address(),
            asset,
            prices,
            maxUnpaid,
            period,
            node.now().plus(life),
            node.invoices().hubsOn(asset.ledger()),
            memo),
        node.signer());
  }

  /**
   * Completes once the provider has accepted.
   *
   * @param alongside runs in the write that stores the stream, and may refuse it
   */
  public CompletableFuture<StreamState> open(
      StreamOffer offer, SpendLimits limits, BiConsumer<Handle, StreamId> alongside) {
    return openings.ask(offer, limits, alongside, this::adopt);
  }

  /** Of those that are not settled. */
  public long count(boolean provided) {
    return live.values().stream()
        .filter(side -> (side instanceof ProviderSide) == provided)
        .count();
  }

  public CompletableFuture<StreamState> get(StreamId id) {
    return with(id, StreamSide::look);
  }

  /**
   * Takes a total of bytes. For a provider it then waits while earlier reports have used up the
   * allowance. Waiting for this one too could hold back bytes that its bill counts.
   *
   * @throws IllegalArgumentException if the total is below the last
   */
  public CompletableFuture<StreamState> report(StreamId id, long bytes, Duration patience) {
    return with(
        id,
        side -> {
          long before = side.report(bytes);
          return side.await(
              state ->
                  !state.isProvided() || !state.isOpen() || Billing.allowedBytes(state) > before,
              patience);
        });
  }

  /** Closes it at once, and waits so long for its last bill to be paid. */
  public CompletableFuture<StreamState> close(StreamId id, Duration patience) {
    return with(
        id,
        side -> {
          side.step(side::stop);
          return side.await(StreamState::isSettled, patience);
        });
  }

  /** For a node that has found its data to be old. Its sides may have stored more meanwhile. */
  public void endAllAsRestored() {
    live.values().forEach(StreamSide::abandon);
    live.clear();
    node.local()
        .background()
        .watch(
            "ending the streams",
            node.database()
                .write(
                    handle -> {
                      node.rows(handle).endAllAsRestored();
                      return 0;
                    }));
  }

  @Override
  public void close() {
    closed = true;
    ticker.close();
    tokenTicker.close();
    live.values().forEach(StreamSide::abandon);
  }

  public CompletableFuture<List<StreamState>> page(
      SlicedReads slices, StreamTable.Filter filter, @Nullable StreamId after, int limit) {
    CompletableFuture<Long> start =
        after == null
            ? CompletableFuture.completedFuture(Long.MAX_VALUE)
            : node.database().read(handle -> StreamTable.positionOf(handle, after));
    return start.thenCompose(
        below ->
            slices.first(
                limit,
                below,
                (handle, position) -> StreamTable.slice(handle, filter, position, limit)));
  }

  private CompletableFuture<StreamState> with(
      StreamId id, Function<StreamSide, CompletableFuture<StreamState>> action) {
    if (closed) {
      throw Reason.SHUTTING_DOWN.exception("the node is stopping");
    }
    StreamSide side = live.get(id);
    return side != null
        ? action.apply(side)
        : find(id).thenApply(found -> found.orElseThrow(() -> StreamTable.unknown(id)));
  }

  private CompletableFuture<Optional<StreamState>> find(StreamId id) {
    return node.database().read(handle -> StreamTable.find(handle, id));
  }

  private StreamSide adopt(StreamState state) {
    StreamSide side =
        live.computeIfAbsent(
            state.id(),
            id ->
                state.isProvided() ? new ProviderSide(node, state) : new ConsumerSide(node, state));
    if (closed) {
      side.abandon();
    }
    return side;
  }

  private void onMessage(Contact from, @Nullable SealingKey key, StreamMessage message) {
    if (message instanceof StreamMessage.Open open) {
      if (live.get(StreamId.of(from.node(), open.nonce())) instanceof ProviderSide known) {
        known.onOpen();
      } else {
        openings.onOpen(from, key, open, state -> ((ProviderSide) adopt(state)).onOpen());
      }
    } else if (message instanceof StreamMessage.Refusal refusal) {
      openings.onAnswer(from, refusal.stream(), refusal.failure());
    } else if (message instanceof StreamMessage.Statement statement) {
      onStatement(from, key, statement);
    } else if (message instanceof StreamMessage.Notice notice) {
      onNotice(from, key, notice);
    } else {
      throw MissingCase.of(StreamMessage.class, message);
    }
  }

  private void onStatement(
      Contact from, @Nullable SealingKey key, StreamMessage.Statement statement) {
    StreamId id = statement.stream();
    if (openings.onAnswer(from, id, null)) {
      return;
    }
    if (live.get(id) instanceof ConsumerSide side && side.isWith(from.node()) && !side.isOver()) {
      side.onStatement(statement);
    } else if (!statement.bill().endsStream()) {
      // The provider has missed the end, or has accepted after we gave up.
      node.local()
          .background()
          .watch(
              "answering for an ended stream",
              find(id)
                  .thenCompose(
                      found ->
                          node.send(
                              from,
                              key,
                              found
                                  .filter(state -> isSettledWith(state, from))
                                  .map(StreamMessage.Notice::of)
                                  .orElse(
                                      new StreamMessage.Notice(
                                          id,
                                          Usage.NONE,
                                          Amount.ZERO,
                                          Amount.ZERO,
                                          CloseReason.CONSUMER,
                                          /* lastCount= */ true,
                                          /* done= */ true)))),
              Reason.NO_ROUTE);
    }
  }

  private void onNotice(Contact from, @Nullable SealingKey key, StreamMessage.Notice notice) {
    if (live.get(notice.stream()) instanceof ProviderSide side
        && side.isWith(from.node())
        && !side.isOver()) {
      side.onNotice(from, notice);
    } else if (!notice.done()) {
      node.local()
          .background()
          .watch(
              "answering for an ended stream",
              find(notice.stream())
                  .thenCompose(
                      found ->
                          found
                              .filter(state -> isSettledWith(state, from))
                              .map(state -> node.send(from, key, StreamMessage.Statement.of(state)))
                              .orElse(CompletableFuture.completedFuture(null))),
              Reason.NO_ROUTE);
    }
  }

  private static boolean isSettledWith(StreamState state, Contact peer) {
    return state.isSettled() && state.agreement().peer().node().equals(peer.node());
  }

  private CompletableFuture<?> checkTokens() {
    return new StreamTokens(node)
        .stopEnded(
            live.values().stream()
                .filter(ConsumerSide.class::isInstance)
                .map(ConsumerSide.class::cast)
                .toList());
  }

  private void onTick() {
    live.values().forEach(side -> node.local().background().run("advancing a stream", side::tick));
    live.values().removeIf(StreamSide::isOver);
  }
}
