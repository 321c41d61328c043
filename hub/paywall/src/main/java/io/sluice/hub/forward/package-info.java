/** Passing HTTP requests and WebSockets on unchanged, for the paywall and for the buying proxy. */
@Internal
@NullMarked
package io.sluice.hub.forward;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
