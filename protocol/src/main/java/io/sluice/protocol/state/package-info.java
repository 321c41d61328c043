/**
 * What a channel stores: its state, and the events that change it. Events are facts; nothing here
 * decides.
 */
@Internal
@NullMarked
package io.sluice.protocol.state;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
