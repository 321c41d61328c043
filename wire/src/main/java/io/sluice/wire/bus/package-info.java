/** What a node sees of the network: envelopes out, envelopes and connections in. */
@Internal
@NullMarked
package io.sluice.wire.bus;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
