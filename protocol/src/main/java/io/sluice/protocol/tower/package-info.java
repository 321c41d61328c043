/** What a node tells its watchtower, and what the tower does with it. */
@Internal
@NullMarked
package io.sluice.protocol.tower;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
