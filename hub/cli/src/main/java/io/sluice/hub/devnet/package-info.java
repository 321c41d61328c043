/** A local chain and nodes, for trying Sluice out and for tests. */
@Internal
@NullMarked
package io.sluice.hub.devnet;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
