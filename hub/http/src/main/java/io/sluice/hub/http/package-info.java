/** The HTTP server of both the API and the paywall, which no slow client can hold up. */
@Internal
@NullMarked
package io.sluice.hub.http;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
