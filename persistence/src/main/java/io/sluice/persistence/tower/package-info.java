/** The tables of a watchtower, and of a node that uses one. */
@Internal
@NullMarked
package io.sluice.persistence.tower;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
