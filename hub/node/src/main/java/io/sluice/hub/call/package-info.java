/** The layers that every API call passes, whatever brought it. */
@Internal
@NullMarked
package io.sluice.hub.call;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
