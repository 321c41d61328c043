/** The link by which a peer joins a hub. */
@Internal
@NullMarked
package io.sluice.protocol.join;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
