/** The tables of the tabs that a node's buyers have. */
@Internal
@NullMarked
package io.sluice.persistence.tab;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
