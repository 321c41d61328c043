/** Keeps the entries of what moves on chain, and sums them with the history's. */
@Internal
@NullMarked
package io.sluice.hub.books;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
