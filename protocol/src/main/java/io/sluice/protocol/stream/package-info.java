/** Metered streams: their prices and messages, and when each side bills, pays and stops. */
@Internal
@NullMarked
package io.sluice.protocol.stream;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
