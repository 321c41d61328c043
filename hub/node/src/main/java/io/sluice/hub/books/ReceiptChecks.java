package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.payment.Payments;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.ReceiptCheckTable;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.books.ReceiptCheck;
import io.sluice.protocol.payment.PaymentRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Completes the entries of logs from their transactions' receipts, away from the watcher. */
record ReceiptChecks(LocalNode local, Database database, SlicedReads slices, Payments payments) {
  private static final int AT_ONCE = 64;

  /** A provider may forget old receipts. The entries then stay as the log alone gave them. */
  private static final Duration PATIENCE = Duration.ofHours(1);

  /** A hub submits another's close this soon only if it was paid for it. */
  private static final Duration FEE_BEFORE_CLOSE = Duration.ofHours(1);

  /** Checks the oldest, and says whether any may be left. */
  CompletableFuture<Boolean> run(Chain chain) {
    long chainId = chain.config().ledger().chainId();
    AtomicBoolean left = new AtomicBoolean();
    return database
        .read(handle -> ReceiptCheckTable.oldest(handle, chainId, AT_ONCE))
        .thenCompose(
            checks -> {
              left.set(checks.size() == AT_ONCE);
              return local.scheduler().inTurn(checks, check -> run(chain, check, left));
            })
        .thenApply(done -> left.get());
  }

  private CompletableFuture<?> run(Chain chain, ReceiptCheck check, AtomicBoolean left) {
    return chain
        .books()
        .examine(check)
        .thenCompose(
            found -> {
              if (found.isPresent()) {
                return end(check, found.get());
              }
              if (local.now().isAfter(check.occasion().at().plus(PATIENCE))) {
                return database.write(handle -> ReceiptCheckTable.delete(handle, check));
              }
              left.set(true);
              return completedFuture(false);
            });
  }

  private CompletableFuture<Boolean> end(ReceiptCheck check, ReceiptCheck.Finding found) {
    long chainId = check.occasion().chainId();
    if (check.subject() != ReceiptCheck.Subject.THEIR_CLOSE) {
      return database.write(
          handle ->
              ReceiptCheckTable.delete(handle, check)
                  && BookTable.replace(
                          handle,
                          chainId,
                          BookTable.Origin.LOG,
                          check.logNumber(),
                          check.depositEntries(found))
                      > 0);
    }
    return (found.sentByNode()
            ? closingFee(check.occasion())
            : completedFuture(List.<BookEntry>of()))
        .thenCompose(
            fee ->
                database.write(
                    handle ->
                        ReceiptCheckTable.delete(handle, check)
                            && BookTable.add(handle, BookTable.Origin.LOG, check.logNumber(), fee)
                                > 0));
  }

  /** The fee came as the channel's last direct payment, which only now turns out to be one. */
  private CompletableFuture<List<BookEntry>> closingFee(Occasion close) {
    PaymentFilter direct =
        new PaymentFilter(
            PaymentRecord.Status.SUCCEEDED,
            PaymentRecord.Direction.RECEIVED,
            PaymentRecord.Kind.DIRECT,
            null,
            null,
            close.channel(),
            close.at().minus(FEE_BEFORE_CLOSE),
            null,
            null);
    return payments
        .page(slices, direct, null, 1)
        .thenApply(
            last -> {
              List<BookEntry> entries = new ArrayList<>();
              for (PaymentRecord fee : last) {
                if (fee.asset().equals(close.token())) {
                  close.book(
                      entries,
                      EntryKind.CLOSING_FEE,
                      BookAccount.FEES_EARNED,
                      BookAccount.RECEIVED,
                      fee.amount().units());
                }
              }
              return entries;
            });
  }
}
