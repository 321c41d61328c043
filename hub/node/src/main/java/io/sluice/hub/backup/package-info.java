/** Backs a running node up, and brings a stopped one back. */
@Internal
@NullMarked
package io.sluice.hub.backup;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
