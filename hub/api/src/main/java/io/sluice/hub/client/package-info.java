/** The typed client of a node's API. */
@Internal
@NullMarked
package io.sluice.hub.client;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
