/** A reverse proxy that charges for each request, in the form of x402. */
@Internal
@NullMarked
package io.sluice.hub.paywall;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
