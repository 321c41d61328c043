/** A hub's own deposits for its payees, and their return. */
@Internal
@NullMarked
package io.sluice.hub.liquidity;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
