package io.sluice.hub.methods;

import io.sluice.api.books.BookBalance;
import io.sluice.api.books.BookEntryInfo;
import io.sluice.api.books.BookEntryPage;
import io.sluice.api.books.BooksInfo;
import io.sluice.api.books.GetBooks;
import io.sluice.api.books.ListBookEntries;
import io.sluice.hub.books.BookPeriod;
import io.sluice.hub.books.BookReader;
import io.sluice.hub.books.BookSheet;
import io.sluice.hub.books.Books;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The balance sheet, and the entries behind it. */
public record BookMethods(Books books) implements Methods {
  public CompletableFuture<BooksInfo> get(GetBooks request) {
    return books
        .sheets(period(request.from(), request.until()))
        .thenApply(
            sheets ->
                new BooksInfo(
                    sheets.stream()
                        .flatMap(sheet -> sheet.tokens().stream().map(token -> show(sheet, token)))
                        .toList()));
  }

  public CompletableFuture<BookEntryPage> list(ListBookEntries request) {
    String after = request.after();
    return books
        .entries(
            period(request.from(), request.until()),
            after == null
                ? BookReader.Place.START
                : Errors.parse("after", after, BookReader.Place::parse),
            Parameters.limit(request.limit()))
        .thenApply(
            page ->
                new BookEntryPage(
                    page.entries().stream().map(BookMethods::show).toList(),
                    page.next() == null ? null : page.next().text()));
  }

  private static BookPeriod period(@Nullable Instant from, @Nullable Instant until) {
    if (from != null && until != null && until.isBefore(from)) {
      throw Errors.invalid("until", "is before from");
    }
    return new BookPeriod(from, until);
  }

  private static BookBalance show(BookSheet sheet, Address token) {
    return new BookBalance(
        sheet.chainId(),
        token,
        sheet.inWallet(token),
        sheet.inChannels(token),
        sheet.inTransit(token),
        sheet.idle().getOrDefault(token, BigInteger.ZERO),
        sheet.within(token, BookAccount.RECEIVED).negate(),
        sheet.within(token, BookAccount.SENT),
        sheet.within(token, BookAccount.FEES_EARNED).negate(),
        sheet.within(token, BookAccount.FEES_PAID),
        sheet.within(token, BookAccount.EXCHANGED).negate(),
        sheet.within(token, BookAccount.LOSSES),
        sheet.within(token, BookAccount.GAS),
        sheet.net(token),
        sheet.netOfGas(token).orElse(null),
        sheet.difference(token),
        sheet.pending());
  }

  private static BookEntryInfo show(BookEntry entry) {
    Occasion occasion = entry.occasion();
    return new BookEntryInfo(
        occasion.at(),
        Json.word(entry.kind()),
        occasion.chainId(),
        occasion.token(),
        entry.amount(),
        Json.word(entry.to()),
        Json.word(entry.from()),
        occasion.channel(),
        occasion.party(),
        occasion.transaction(),
        occasion.note().isEmpty() ? null : occasion.note());
  }
}
