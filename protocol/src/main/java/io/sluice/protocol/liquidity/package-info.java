/** Where a hub keeps its capital: what it lends, takes back and sells, and whom it closes on. */
@Internal
@NullMarked
package io.sluice.protocol.liquidity;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
