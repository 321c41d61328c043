/** Turns frames into bytes and back, and checks every value that comes from a peer. */
@Internal
@NullMarked
package io.sluice.wire.codec;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
