package io.sluice.api.books;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code books_listEntries}.
 *
 * @param after the cursor of the page before
 */
@ApiMethod(
    name = "books_listEntries",
    summary = "Lists every movement of the node's funds as a balanced entry.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListBookEntries(
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable String after,
    @Range(min = 1, max = Request.MAX_PAGE) @Nullable Integer limit)
    implements Request<BookEntryPage> {
  public ListBookEntries() {
    this(null, null, null, null);
  }

  public ListBookEntries withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }

  public ListBookEntries withUntil(@Nullable Instant until) {
    return Records.with(this, "until", until);
  }

  public ListBookEntries withAfter(@Nullable String after) {
    return Records.with(this, "after", after);
  }

  public ListBookEntries withLimit(@Nullable Integer limit) {
    return Records.with(this, "limit", limit);
  }
}
