/** The persistent actor of each channel. It stores, then sends; the rules decide. */
@Internal
@NullMarked
package io.sluice.hub.channel;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
