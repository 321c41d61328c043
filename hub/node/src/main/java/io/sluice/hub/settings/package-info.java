/** What an operator changes while the node runs. */
@Internal
@NullMarked
package io.sluice.hub.settings;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
