/** A node's directory: its key, token, lock and the record of where it runs. */
@Internal
@NullMarked
package io.sluice.hub.home;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
