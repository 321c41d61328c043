package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainBooks;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.History;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.liquidity.Positions;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookMark;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.BookTotalTable;
import io.sluice.persistence.history.Slice;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.BookedTotals;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.invoice.LostTime;
import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * Sums the entries, and sets them against the wallet and the channels. Its steps run one at a time,
 * so no comparison sees half of another.
 */
public final class Books implements AutoCloseable {
  private static final Duration TICK = Duration.ofSeconds(5);
  private static final int CHANNELS_A_READ = 500;

  private final LocalNode local;
  private final Chains chains;
  private final Database database;
  private final SlicedReads slices;
  private final DataLosses losses;
  private final LedgerBooks ledger;
  private final ChannelFunds funds;
  private final ReceiptChecks receipts;
  private final BookReader reader;
  private final Map<Chain, WalletComparison> wallets = new HashMap<>();
  private final AtomicReference<CompletableFuture<?>> lastStep =
      new AtomicReference<>(completedFuture(null));
  private final Cancellable ticker;
  private boolean hasEarlierChannels = true;

  /** The node's other services that the books read. */
  public record Sources(
      LedgerBooks ledger,
      Channels channels,
      Positions positions,
      History history,
      Payments payments,
      DataLosses losses) {}

  /** It blocks. */
  public Books(
      LocalNode local, Chains chains, Database database, SlicedReads slices, Sources sources) {
    this.local = local;
    this.chains = chains;
    this.database = database;
    this.slices = slices;
    this.losses = sources.losses();
    this.ledger = sources.ledger();
    this.funds =
        new ChannelFunds(local, sources.channels(), sources.positions(), sources.history());
    this.receipts = new ReceiptChecks(local, database, slices, sources.payments());
    this.reader = new BookReader(slices, local.hub());
    for (Chain chain : chains.all()) {
      wallets.put(chain, new WalletComparison(local, chain, database, slices, losses));
    }
    this.ticker = local.scheduler().repeat("keeping the books", TICK, () -> inTurn(this::onTick));
  }

  /** One for each chain. It first brings the books up to date. */
  public CompletableFuture<List<BookSheet>> sheets(BookPeriod period) {
    Map<Chain, ChainBooks.Reading> readings = new ConcurrentHashMap<>();
    return inTurn(
        () ->
            local
                .scheduler()
                .inTurn(
                    chains.all(),
                    chain ->
                        chain
                            .forCaller(chain.books()::readWallet)
                            .thenCompose(
                                reading -> {
                                  readings.put(chain, reading);
                                  walletOf(chain).add(reading);
                                  return advance(chain);
                                }))
                .thenCompose(read -> sum(period, readings))
                .thenCompose(
                    first ->
                        explain(first)
                            .thenCompose(
                                added -> added ? sum(period, readings) : completedFuture(first)))
                .thenApply(Summed::sheets));
  }

  public CompletableFuture<BookReader.Page> entries(
      BookPeriod period, BookReader.Place start, int limit) {
    return (start.equals(BookReader.Place.START) ? catchUp() : completedFuture(null))
        .thenCompose(recorded -> reader.page(period, start, limit));
  }

  @Override
  public void close() {
    ticker.close();
  }

  private record Summed(ChannelFunds.Snapshot snapshot, List<BookSheet> sheets) {}

  /**
   * Until its receipt is checked, the node's own deposit is listed as another's. The list is given
   * all the same if no provider answers.
   */
  private CompletableFuture<?> catchUp() {
    return local
        .scheduler()
        .inTurn(
            chains.all(),
            chain ->
                chain.forCaller(() -> inTurn(() -> advance(chain))).exceptionally(error -> null))
        .thenCompose(checked -> funds.take());
  }

  private CompletableFuture<Void> onTick() {
    return (hasEarlierChannels
            ? ledger.openSomeEarlier().thenAccept(more -> hasEarlierChannels = more)
            : CompletableFuture.<Void>completedFuture(null))
        .thenCompose(
            opened ->
                local
                    .scheduler()
                    .inTurn(
                        chains.all().stream().filter(chain -> chain.view().fresh()).toList(),
                        chain ->
                            walletOf(chain).isDue()
                                ? chain
                                    .books()
                                    .readWallet()
                                    .thenAccept(walletOf(chain)::add)
                                    .thenCompose(read -> advance(chain))
                                : advance(chain)));
  }

  private CompletableFuture<Void> advance(Chain chain) {
    long chainId = chain.config().ledger().chainId();
    return (ledger.takeNewChecks(chainId) ? receipts.run(chain) : completedFuture(false))
        .whenComplete(
            (left, error) -> {
              if (error != null || left) {
                ledger.noteChecks(chainId);
              }
            })
        .thenCompose(checked -> walletOf(chain).advance());
  }

  private CompletableFuture<Summed> sum(
      BookPeriod period, Map<Chain, ChainBooks.Reading> readings) {
    BookSheet.Sums sums = new BookSheet.Sums();
    // A log is booked before its channel hears of it, and counted only after that.
    Map<Long, Long> heard = new HashMap<>();
    chains
        .all()
        .forEach(chain -> heard.put(chain.config().ledger().chainId(), chain.books().storedLogs()));
    return funds
        .take()
        .thenCompose(
            snapshot ->
                reader
                    .each(period, entry -> sums.add(period, entry))
                    .thenCompose(summed -> database.read(handle -> behind(handle, heard)))
                    .thenApplyAsync(
                        behind -> {
                          List<BookSheet> sheets = new ArrayList<>();
                          for (Chain chain : chains.all()) {
                            long id = chain.config().ledger().chainId();
                            sheets.add(
                                new BookSheet(
                                    chain.config(),
                                    period,
                                    sums,
                                    Objects.requireNonNull(readings.get(chain)),
                                    funds.held(snapshot, id),
                                    funds.idle(snapshot, id),
                                    behind.contains(id) || !funds.hasRested(snapshot, id)));
                          }
                          return new Summed(snapshot, sheets);
                        },
                        local.scheduler()));
  }

  /** The chains whose channels and entries have not both taken in the same logs. */
  private static Set<Long> behind(Handle handle, Map<Long, Long> heard) {
    boolean opening = !BookTotalTable.unbooked(handle, 1).isEmpty();
    return heard.entrySet().stream()
        .filter(chain -> opening || BookMark.LOG.of(handle, chain.getKey()) > chain.getValue())
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Books only those differences whose cause is known, and says whether it may have booked any. */
  private CompletableFuture<Boolean> explain(Summed summed) {
    List<BookSheet> rested = summed.sheets().stream().filter(sheet -> !sheet.pending()).toList();
    return (rested.stream().allMatch(BookSheet::agrees)
            ? completedFuture(false)
            : openUnlogged(summed.snapshot()))
        .thenCompose(
            opened ->
                opened || lostTimes() == 0
                    ? completedFuture(opened)
                    : database.write(
                        handle ->
                            rested.stream().mapToInt(sheet -> bookLostHistory(handle, sheet)).sum()
                                > 0));
  }

  /**
   * Opens the channels that have learnt of deposits or withdrawals by reading the ledger's past.
   */
  private CompletableFuture<Boolean> openUnlogged(ChannelFunds.Snapshot snapshot) {
    List<ChannelId> all = List.copyOf(snapshot.positions().keySet());
    return slices
        .first(
            Integer.MAX_VALUE,
            0,
            (handle, first) -> {
              long end = Math.min(all.size(), first + CHANNELS_A_READ);
              return new Slice<>(
                  all.subList((int) first, (int) end).stream()
                      .filter(
                          id ->
                              isAhead(handle, Objects.requireNonNull(snapshot.positions().get(id))))
                      .toList(),
                  end < all.size() ? end : null);
            })
        .thenCompose(
            ahead ->
                local.scheduler().inTurn(ahead, ledger::open).thenApply(done -> !ahead.isEmpty()));
  }

  private static boolean isAhead(Handle handle, Map<Address, Position> positions) {
    return positions.entrySet().stream()
        .anyMatch(
            one -> {
              BookedTotals booked =
                  BookTotalTable.of(handle, one.getValue().channel(), one.getKey());
              Funds known = one.getValue().funds();
              return known.deposited().compareTo(booked.deposited()) > 0
                  || known.withdrawn().compareTo(booked.withdrawn()) > 0;
            });
  }

  /** After a loss of data, channels adopt halves that no entry explains, until none is frozen. */
  private int bookLostHistory(Handle handle, BookSheet sheet) {
    if (BookMark.CHANNEL_LOSSES.of(handle, sheet.chainId()) == lostTimes()) {
      return 0;
    }
    if (!funds.hasFrozen()) {
      BookMark.CHANNEL_LOSSES.set(handle, sheet.chainId(), lostTimes());
    }
    List<BookEntry> entries = new ArrayList<>();
    for (Address token : sheet.tokens()) {
      Occasion.of(local.now(), sheet.chainId(), token)
          .book(
              entries,
              EntryKind.LOST_HISTORY,
              BookAccount.UNRECORDED,
              BookAccount.CHANNELS,
              sheet.difference(token));
    }
    return BookTable.add(handle, BookTable.Origin.COMPARISON, 0, entries);
  }

  /** A new database for a key with a past has lost a time too, with no restore to count. */
  private long lostTimes() {
    return losses.count() + (losses.past().lostTime().equals(LostTime.NONE) ? 0 : 1);
  }

  private WalletComparison walletOf(Chain chain) {
    return Objects.requireNonNull(wallets.get(chain));
  }

  private <T> CompletableFuture<T> inTurn(Supplier<CompletableFuture<T>> step) {
    CompletableFuture<Boolean> over = new CompletableFuture<>();
    return lastStep
        .getAndSet(over)
        .thenComposeAsync(earlier -> step.get(), local.scheduler())
        .whenComplete((result, error) -> over.complete(true));
  }
}
