/** Checks that the ledger holds what it owes in each token. */
@Internal
@NullMarked
package io.sluice.hub.chain.backing;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
