package io.sluice.api.books;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Calls {@code books_get}. With no times it covers all up to now. */
@ApiMethod(
    name = "books_get",
    summary = "Gives the balance sheet, and the earnings net of gas, for each asset.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetBooks(@Nullable Instant from, @Nullable Instant until)
    implements Request<BooksInfo> {
  public GetBooks() {
    this(null, null);
  }

  public GetBooks withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public GetBooks withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }
}
