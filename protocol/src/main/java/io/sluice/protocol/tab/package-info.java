/** The rules of tabs, for the seller's node, its paywalls and the buyer. */
@Internal
@NullMarked
package io.sluice.protocol.tab;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
