/** What a symbol of an asset may be, and how people type it. */
@Internal
@NullMarked
package io.sluice.protocol.symbol;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
