/** The clock and the timers of a node, and what becomes of work that nobody waits for. */
@Internal
@NullMarked
package io.sluice.hub.time;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
