/** What the two channels of a forward say to each other, and which hops a hub takes. */
@Internal
@NullMarked
package io.sluice.protocol.relay;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
