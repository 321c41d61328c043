/** Turns the node's own state and rows into the API's records, for answers and for events. */
@Internal
@NullMarked
package io.sluice.hub.view;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
