/** The node's one door to a chain: what it sees there, and what it has mined. */
@Internal
@NullMarked
package io.sluice.hub.chain;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
