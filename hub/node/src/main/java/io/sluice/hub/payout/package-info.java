/** What a node has earned, and taking it out to a beneficiary. */
@Internal
@NullMarked
package io.sluice.hub.payout;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
