/** Keeps a node connected to the peers that it dials, on any transport. */
@Internal
@NullMarked
package io.sluice.wire.dial;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
