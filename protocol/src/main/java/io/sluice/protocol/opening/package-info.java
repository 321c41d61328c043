/** How two nodes agree on a channel. */
@Internal
@NullMarked
package io.sluice.protocol.opening;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
