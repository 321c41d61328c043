package io.sluice.hub.books;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.liquidity.CapacitySales;
import io.sluice.persistence.history.BookTable;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.PaymentSpans;
import io.sluice.persistence.history.Slice;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.books.PaymentEntries;
import io.sluice.protocol.payment.PaymentRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads all entries in short slices: the stored ones, then those of forwards and of payments. */
public record BookReader(SlicedReads slices, boolean hub) {
  private static final Instant END_OF_TIME = Instant.ofEpochMilli(Long.MAX_VALUE);
  private static final int SOURCES = 3;

  /** Where a list goes on: in which source and slice, and after how many of its entries. */
  public record Place(int source, long slice, int skip) {
    public static final Place START = new Place(0, 0, 0);
    private static final Pattern TEXT = Pattern.compile("([0-2])-([0-9]{1,15})-([0-9]{1,9})");

    public static Place parse(String text) {
      Matcher parts = TEXT.matcher(text);
      if (!parts.matches()) {
        throw new IllegalArgumentException("expected the cursor of an earlier page");
      }
      return new Place(
          Integer.parseInt(parts.group(1)),
          Long.parseLong(parts.group(2)),
          Integer.parseInt(parts.group(3)));
    }

    public String text() {
      return source + "-" + slice + "-" + skip;
    }
  }

  /** The last page has no next place. */
  public record Page(List<BookEntry> entries, @Nullable Place next) {}

  public CompletableFuture<Page> page(BookPeriod period, Place start, int limit) {
    CompletableFuture<Page> page = new CompletableFuture<>();
    fill(page, new ArrayList<>(), period, start, limit);
    return page;
  }

  /**
   * Hands over every entry. Received payments may come as sums, none across an end of the period.
   */
  CompletableFuture<Void> each(BookPeriod period, Consumer<BookEntry> taker) {
    CompletableFuture<Void> all = completedFuture(null);
    for (SlicedReads.Source<BookEntry> source : sources(summary -> suffices(summary, period))) {
      all =
          all.thenCompose(
              before ->
                  slices.each(
                      0,
                      source,
                      entries -> {
                        entries.forEach(taker);
                        return true;
                      }));
    }
    return all;
  }

  private void fill(
      CompletableFuture<Page> page, List<BookEntry> found, BookPeriod period, Place at, int limit) {
    SlicedReads.Source<BookEntry> source =
        sources(
                summary ->
                    period.treatsAlike(summary.first(), summary.last())
                        && !period.has(summary.first()))
            .get(at.source());
    slices
        .inTurn(handle -> source.read(handle, at.slice()))
        .thenAccept(
            slice -> {
              List<BookEntry> rest =
                  slice.rows().stream()
                      .filter(entry -> period.has(entry.occasion().at()))
                      .skip(at.skip())
                      .toList();
              int taken = Math.min(rest.size(), limit - found.size());
              found.addAll(rest.subList(0, taken));
              Long more = slice.next();
              if (taken < rest.size()) {
                page.complete(
                    new Page(found, new Place(at.source(), at.slice(), at.skip() + taken)));
              } else if (more != null) {
                fill(page, found, period, new Place(at.source(), more, 0), limit);
              } else if (at.source() + 1 < SOURCES) {
                fill(page, found, period, new Place(at.source() + 1, 0, 0), limit);
              } else {
                page.complete(new Page(found, null));
              }
            })
        .exceptionally(
            error -> {
              page.completeExceptionally(error);
              return null;
            });
  }

  private List<SlicedReads.Source<BookEntry>> sources(Predicate<PaymentSpans.Summary> suffices) {
    return List.of(
        (handle, position) -> BookTable.slice(handle, position).map(BookTable.Row::entry),
        (handle, hour) ->
            flatten(EarningTable.slice(handle, hour, END_OF_TIME), BookReader::entriesOf),
        (handle, span) -> flatten(PaymentSpans.slice(handle, span, suffices), this::entriesOf));
  }

  /** A summary has no fees and no memos, and says nothing of the parts of a failed payment. */
  private boolean suffices(PaymentSpans.Summary summary, BookPeriod period) {
    boolean invoice =
        summary.kind() == PaymentRecord.Kind.INVOICE || summary.kind() == PaymentRecord.Kind.REFUND;
    if (summary.direction() == PaymentRecord.Direction.SENT) {
      return summary.kind() == PaymentRecord.Kind.WITHDRAWAL;
    }
    return summary.status() == PaymentRecord.Status.SUCCEEDED
        ? !(hub && invoice) && period.treatsAlike(summary.first(), summary.last())
        : !invoice;
  }

  private List<BookEntry> entriesOf(PaymentSpans.Span span) {
    List<BookEntry> entries = new ArrayList<>();
    span.payments()
        .forEach(payment -> entries.addAll(PaymentEntries.of(payment, purposeOf(payment))));
    for (PaymentSpans.Summary sum : span.summaries()) {
      if (sum.direction() == PaymentRecord.Direction.RECEIVED
          && sum.status() == PaymentRecord.Status.SUCCEEDED) {
        Occasion.of(sum.first(), sum.chainId(), sum.token())
            .book(
                entries,
                EntryKind.PAYMENT,
                BookAccount.RECEIVED,
                BookAccount.CHANNELS,
                sum.amount());
      }
    }
    return entries;
  }

  private EntryKind purposeOf(PaymentRecord payment) {
    if (OwnPayment.CLOSING.made(payment)) {
      return EntryKind.CLOSING_FEE;
    }
    return (hub || payment.direction() == PaymentRecord.Direction.SENT)
            && CapacitySales.isFee(payment)
        ? EntryKind.CAPACITY_FEE
        : EntryKind.PAYMENT;
  }

  private static List<BookEntry> entriesOf(EarningTable.Row hour) {
    EarningTable.Source source = hour.source();
    return PaymentEntries.ofForwards(
        new Occasion(
            hour.start(), source.chainId(), source.token(), source.channel(), null, null, ""),
        hour.received(),
        source.forwardedChainId(),
        source.forwardedToken(),
        hour.forwarded());
  }

  private static <T> Slice<BookEntry> flatten(
      Slice<T> slice, Function<T, List<BookEntry>> entries) {
    return new Slice<>(
        slice.rows().stream().map(entries).flatMap(List::stream).toList(), slice.next());
  }
}
