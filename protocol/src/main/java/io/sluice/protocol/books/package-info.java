/** What each movement of a node's funds is in its books. */
@Internal
@NullMarked
package io.sluice.protocol.books;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
