/** What every listener uses to share its room among clients: the wire, the API and the paywall. */
@Internal
@NullMarked
package io.sluice.wire.limit;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
