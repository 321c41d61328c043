/** A node's balance sheet, and the entries behind it. */
@NullMarked
package io.sluice.api.books;

import org.jspecify.annotations.NullMarked;
