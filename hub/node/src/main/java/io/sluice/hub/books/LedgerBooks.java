package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Futures;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookMark;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.BookTotalTable;
import io.sluice.persistence.history.ReceiptCheckTable;
import io.sluice.protocol.books.BookedTotals;
import io.sluice.protocol.books.LedgerEntries;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Books the ledger's logs that move the node's funds, each once. */
public final class LedgerBooks {
  private static final Logger LOG = LoggerFactory.getLogger(LedgerBooks.class);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final int LOADED_AT_ONCE = 16;

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Database database;
  private final Set<Long> withChecks = ConcurrentHashMap.newKeySet();
  private final Map<Long, Supplier<CompletableFuture<Void>>> missed = new ConcurrentHashMap<>();

  public LedgerBooks(LocalNode local, Chains chains, Channels channels, Database database) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.database = database;
    chains.all().forEach(chain -> noteChecks(chain.config().ledger().chainId()));
  }

  public Address wallet() {
    return local.address();
  }

  /**
   * Takes moves before their channels hear of them, with the events that those will hear. It never
   * fails, since the books must not hold up a dispute.
   */
  public CompletableFuture<?> add(long chainId, List<LedgerMove> moves, List<ChainEvent> events) {
    List<ChannelId> own =
        inChannels(moves)
            .map(move -> move.event().channel())
            .distinct()
            .filter(id -> channels.directory().find(id).isPresent())
            .toList();
    if (own.isEmpty() && moves.stream().noneMatch(LedgerMove.OfCredit.class::isInstance)) {
      return completedFuture(null);
    }
    Map<ChannelId, ChainEvent.Disputed> disputes = new HashMap<>();
    for (ChainEvent event : events) {
      if (event instanceof ChainEvent.Disputed dispute) {
        disputes.put(event.channel(), dispute);
      }
    }
    Function<List<ChannelState>, CompletableFuture<Void>> book =
        states ->
            database
                .write(handle -> write(handle, chainId, moves, states, disputes))
                .thenRun(() -> noteChecks(chainId));
    return local
        .scheduler()
        .failAfter(PATIENCE, statesOf(own))
        .thenCompose(book)
        .handle(
            (booked, error) ->
                error == null
                    ? missed.remove(chainId)
                    : missed.put(chainId, () -> statesOf(own).thenCompose(book)));
  }

  /** Once the channels have taken their events, books the moves that {@link #add} could not. */
  public CompletableFuture<?> addMissed(long chainId) {
    Supplier<CompletableFuture<Void>> again = missed.remove(chainId);
    return again == null
        ? completedFuture(null)
        : again
            .get()
            .exceptionally(
                error -> {
                  LOG.warn(
                      "The books lack some logs of chain {}, and will show them as an opening: {}",
                      chainId,
                      error.getMessage());
                  return null;
                });
  }

  private CompletableFuture<List<ChannelState>> statesOf(List<ChannelId> ids) {
    return Futures.all(ids.stream().map(channels::state).toList());
  }

  /** After a reorg, for the logs that the watcher is to read again. */
  public CompletableFuture<?> forgetLogsAfter(long chainId, long number) {
    missed.remove(chainId);
    return database.write(handle -> BookTable.forgetLogsAfter(handle, chainId, number));
  }

  /** Whether the chain may have got receipts to check since the last call. */
  boolean takeNewChecks(long chainId) {
    return withChecks.remove(chainId);
  }

  void noteChecks(long chainId) {
    withChecks.add(chainId);
  }

  /** Gives a few channels from before the books their opening entries. False once none is left. */
  CompletableFuture<Boolean> openSomeEarlier() {
    return database
        .read(handle -> BookTotalTable.unbooked(handle, LOADED_AT_ONCE))
        .thenCompose(some -> Futures.all(some.stream().map(this::open).toList()))
        .thenApply(opened -> !opened.isEmpty());
  }

  /** Books what the channel knows of the chain and no log has told, as for a token added later. */
  CompletableFuture<Integer> open(ChannelId id) {
    return channels
        .state(id)
        .thenCompose(
            channel ->
                database.write(
                    handle -> {
                      long booked = BookMark.LOG.of(handle, channel.params().ledger().chainId());
                      open(handle, channel, List.of(), booked);
                      return BookTotalTable.setBooked(handle, id);
                    }));
  }

  private int write(
      Handle handle,
      long chainId,
      List<LedgerMove> all,
      List<ChannelState> own,
      Map<ChannelId, ChainEvent.Disputed> disputes) {
    Map<ChannelId, ChannelState> states =
        own.stream().collect(Collectors.toMap(ChannelState::id, state -> state));
    long booked = BookMark.LOG.of(handle, chainId);
    List<LedgerMove> moves = all.stream().filter(move -> move.number() > booked).toList();
    Map<ChannelId, List<LedgerMove.InChannel>> coming =
        inChannels(moves).collect(Collectors.groupingBy(move -> move.event().channel()));
    states.forEach(
        (id, channel) -> open(handle, channel, coming.getOrDefault(id, List.of()), booked));
    for (LedgerMove move : moves) {
      // Anyone can deposit any token, and the channels ignore those that the node does not carry.
      boolean carried = chains.get(chainId).config().asset(move.token()).isPresent();
      if (move instanceof LedgerMove.OfCredit credit && carried) {
        BookTable.add(
            handle,
            BookTable.Origin.LOG,
            move.number(),
            LedgerEntries.ofCredit(credit, chainId, local.now()));
      } else if (move instanceof LedgerMove.InChannel inChannel) {
        ChannelState channel = states.get(inChannel.event().channel());
        if (channel != null
            && (carried || channel.onChain().unpaidAssets().contains(move.token()))) {
          book(
              handle,
              channel,
              inChannel,
              disputes.getOrDefault(channel.id(), channel.onChain().dispute()));
        }
      }
    }
    return BookMark.LOG.set(handle, chainId, Math.max(booked, all.get(all.size() - 1).number()));
  }

  private void book(
      Handle handle,
      ChannelState channel,
      LedgerMove.InChannel move,
      ChainEvent.@Nullable Disputed dispute) {
    BookedTotals before = BookTotalTable.of(handle, channel.id(), move.token());
    LedgerEntries.Booking booking = entriesOf(channel).of(move, before, dispute);
    BookTable.add(handle, BookTable.Origin.LOG, move.number(), booking.entries());
    if (!booking.totals().equals(before)) {
      BookTotalTable.save(handle, channel, move.token(), move.number(), booking.totals());
    }
    Optional.ofNullable(booking.check()).ifPresent(check -> ReceiptCheckTable.add(handle, check));
  }

  /** The entries count as those of the last booked log, so that a reorg takes both back. */
  private void open(
      Handle handle, ChannelState channel, List<LedgerMove.InChannel> coming, long lastLog) {
    for (Address token :
        channel.onChain().deposits().keySet().stream()
            .map(OnChain.Account::asset)
            .distinct()
            .toList()) {
      BookedTotals before = BookTotalTable.of(handle, channel.id(), token);
      LedgerEntries.Booking booking = entriesOf(channel).opening(token, before, coming);
      if (!booking.totals().equals(before)) {
        BookTable.add(handle, BookTable.Origin.OPENING, lastLog, booking.entries());
        BookTotalTable.save(handle, channel, token, lastLog, booking.totals());
      }
    }
  }

  private LedgerEntries entriesOf(ChannelState channel) {
    return new LedgerEntries(channel, local.hub(), local.now());
  }

  private static Stream<LedgerMove.InChannel> inChannels(List<LedgerMove> moves) {
    return moves.stream()
        .filter(LedgerMove.InChannel.class::isInstance)
        .map(LedgerMove.InChannel.class::cast);
  }
}
