/** Reaching other nodes: connect and peers. */
@Internal
@NullMarked
package io.sluice.hub.cli.peer;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
