/** What a node does with the messages of other nodes, outside any one channel. */
@Internal
@NullMarked
package io.sluice.hub.peer;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
