/** Metered streams, as their provider and as their consumer. */
@Internal
@NullMarked
package io.sluice.hub.stream;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
