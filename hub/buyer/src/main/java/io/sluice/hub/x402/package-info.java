/** The x402 formats, which buyers and sellers share. */
@Internal
@NullMarked
package io.sluice.hub.x402;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
