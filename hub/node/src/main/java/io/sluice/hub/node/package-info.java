/** Puts a node together from its parts, and takes it apart again. */
@Internal
@NullMarked
package io.sluice.hub.node;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
