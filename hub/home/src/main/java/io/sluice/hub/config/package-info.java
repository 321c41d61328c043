/** A node's settings, and the file that they come from. */
@Internal
@NullMarked
package io.sluice.hub.config;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
