/** What has happened at a node: stored with the change itself, and read back by cursor. */
@Internal
@NullMarked
package io.sluice.hub.event;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
