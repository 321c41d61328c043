/** Deposits, withdrawals and closes that a hub submits for a peer with no gas. */
@Internal
@NullMarked
package io.sluice.hub.gasless;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
