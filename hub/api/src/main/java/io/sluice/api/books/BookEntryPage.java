package io.sluice.api.books;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some entries, and the cursor to go on from. The last page has none. */
public record BookEntryPage(List<BookEntryInfo> entries, @Nullable String cursor) {}
