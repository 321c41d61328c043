/** Calls a node's API over HTTP. */
@Internal
@NullMarked
package io.sluice.hub.client;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
