/** Pays for HTTP requests, within limits. */
@Internal
@NullMarked
package io.sluice.hub.buyer;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
