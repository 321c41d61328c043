/**
 * Immutable values, parsed once at the edge. A malformed one throws {@link
 * IllegalArgumentException}.
 */
@Internal
@NullMarked
package io.sluice.protocol.value;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
