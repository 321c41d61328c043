/** The tabs of a node's buyers. */
@Internal
@NullMarked
package io.sluice.hub.tab;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
