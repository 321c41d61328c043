/** Follows a chain, and delivers the ledger's confirmed events from a stored cursor. */
@Internal
@NullMarked
package io.sluice.hub.chain.watcher;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
