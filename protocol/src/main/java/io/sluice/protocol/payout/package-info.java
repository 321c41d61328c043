/** When a node takes its earnings out of a channel. */
@Internal
@NullMarked
package io.sluice.protocol.payout;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
