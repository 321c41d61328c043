/** The tables that say whose database this is, and which channels and peers it has. */
@Internal
@NullMarked
package io.sluice.persistence.node;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
