/** Both ends of a watchtower: the tower, and the node that keeps it briefed. */
@Internal
@NullMarked
package io.sluice.hub.tower;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
