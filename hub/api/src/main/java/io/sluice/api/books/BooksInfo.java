package io.sluice.api.books;

import java.util.List;

/** The books of a node, with one row for each asset. */
public record BooksInfo(List<BookBalance> balances) {}
