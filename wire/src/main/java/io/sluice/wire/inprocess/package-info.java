/** The bus for nodes that share one process. */
@Internal
@NullMarked
package io.sluice.wire.inprocess;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
