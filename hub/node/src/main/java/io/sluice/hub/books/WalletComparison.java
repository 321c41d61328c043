package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainBooks;
import io.sluice.hub.channel.DataLosses;
import io.sluice.hub.channel.LocalNode;
import io.sluice.persistence.chain.OutboxTables;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookMark;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.ReceiptCheckTable;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.books.AccountSums;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;

/**
 * Books what reaches or leaves one chain's wallet unseen. A reading of the wallet waits until all
 * logs and transactions before it are booked. Only one call runs at a time.
 */
final class WalletComparison {
  private static final Duration BETWEEN_READINGS = Duration.ofDays(1);

  private final LocalNode local;
  private final Chain chain;
  private final long chainId;
  private final Database database;
  private final SlicedReads slices;
  private final DataLosses losses;

  /** The oldest and the newest. On a busy ledger the newest alone would never be confirmed. */
  private final List<Waiting> waiting = new ArrayList<>();

  private Instant readAt;

  private record Waiting(ChainBooks.Reading reading, Instant at, long losses) {}

  /** It blocks. */
  WalletComparison(
      LocalNode local, Chain chain, Database database, SlicedReads slices, DataLosses losses) {
    this.local = local;
    this.chain = chain;
    this.chainId = chain.config().ledger().chainId();
    this.database = database;
    this.slices = slices;
    this.losses = losses;
    this.readAt =
        database
            .read(
                handle ->
                    BookMark.WALLET_LOSSES.of(handle, chainId) == losses.count()
                        ? Instant.ofEpochMilli(BookMark.WALLET_COMPARED_AT.of(handle, chainId))
                        : Instant.EPOCH)
            .join();
  }

  boolean isDue() {
    return local.now().isAfter(readAt.plus(BETWEEN_READINGS));
  }

  /** Compares with this reading as soon as the books have come that far. */
  void add(ChainBooks.Reading reading) {
    readAt = local.now();
    if (waiting.size() > 1) {
      waiting.remove(1);
    }
    waiting.add(new Waiting(reading, readAt, losses.count()));
  }

  CompletableFuture<Void> advance() {
    if (waiting.isEmpty() || waiting.get(0).reading().logCount() > chain.books().storedLogs()) {
      return completedFuture(null);
    }
    Waiting oldest = waiting.get(0);
    return database
        .read(handle -> isBookedUpTo(handle, oldest.reading()))
        .thenCompose(
            booked ->
                booked
                    ? compare(oldest)
                        .thenRun(() -> waiting.remove(0))
                        .thenCompose(done -> advance())
                    : completedFuture(null));
  }

  private boolean isBookedUpTo(Handle handle, ChainBooks.Reading reading) {
    return !OutboxTables.hasNonceBelow(handle, chainId, reading.nonce())
        && ReceiptCheckTable.oldest(handle, chainId, 1).stream()
            .allMatch(check -> check.logNumber() > reading.logCount());
  }

  private CompletableFuture<?> compare(Waiting read) {
    AccountSums booked = new AccountSums();
    return slices
        .each(
            0,
            BookTable::slice,
            rows -> {
              rows.stream()
                  .filter(row -> isBefore(row, read.reading()))
                  .map(BookTable.Row::entry)
                  .forEach(booked::add);
              return true;
            })
        .thenCompose(summed -> database.write(handle -> write(handle, read, booked)));
  }

  private static boolean isBefore(BookTable.Row row, ChainBooks.Reading reading) {
    return switch (row.origin()) {
      case LOG -> row.number() <= reading.logCount();
      case TRANSACTION -> row.number() < reading.nonce();
      case OPENING, REPORT, COMPARISON -> true;
    };
  }

  private int write(Handle handle, Waiting read, AccountSums booked) {
    EntryKind kind = EntryKind.OUTSIDE;
    if (BookMark.WALLET_COMPARED_AT.of(handle, chainId) == 0) {
      kind = EntryKind.OPENING;
    } else if (BookMark.WALLET_LOSSES.of(handle, chainId) != read.losses()) {
      kind = EntryKind.LOST_HISTORY;
    }
    BookAccount source = kind == EntryKind.OUTSIDE ? BookAccount.OUTSIDE : BookAccount.UNRECORDED;
    List<BookEntry> entries = new ArrayList<>();
    for (BookAccount account : List.of(BookAccount.WALLET, BookAccount.CREDITS)) {
      Map<Address, BigInteger> held =
          account == BookAccount.WALLET ? read.reading().balances() : read.reading().credits();
      for (Map.Entry<Address, BigInteger> one : held.entrySet()) {
        Occasion.of(read.at(), chainId, one.getKey())
            .book(
                entries,
                kind,
                source,
                account,
                one.getValue().subtract(booked.of(chainId, one.getKey(), account)));
      }
    }
    BookMark.WALLET_COMPARED_AT.set(handle, chainId, read.at().toEpochMilli());
    BookMark.WALLET_LOSSES.set(handle, chainId, read.losses());
    return BookTable.add(handle, BookTable.Origin.COMPARISON, 0, entries);
  }
}
