/** Prices and signs EIP-1559 transactions. No key ever leaves the node. */
@Internal
@NullMarked
package io.sluice.hub.chain.transaction;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
