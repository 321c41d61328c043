/**
 * Several machines as one hub. Each runs a share of the channels and takes peers and API calls. The
 * oldest also leads: it does all that the hub does only once, and the others ask it.
 */
@Internal
@NullMarked
package io.sluice.hub.cluster;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
