/** Takes records apart and puts them together, by reflection. */
@Internal
@NullMarked
package io.sluice.hub.records;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
