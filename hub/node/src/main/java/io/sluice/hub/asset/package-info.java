/** The tokens that an operator adds to a running node. */
@Internal
@NullMarked
package io.sluice.hub.asset;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
