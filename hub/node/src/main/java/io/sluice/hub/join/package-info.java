/** Joining a hub by its link. */
@Internal
@NullMarked
package io.sluice.hub.join;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
