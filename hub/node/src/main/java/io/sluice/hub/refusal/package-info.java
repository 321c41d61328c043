/** Counts the forwards and quotes that a hub refuses, and tells its operator. */
@Internal
@NullMarked
package io.sluice.hub.refusal;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
