/** The one Noise pattern that the wire uses over WebSocket, on the JDK's primitives. */
@Internal
@NullMarked
package io.sluice.wire.noise;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
