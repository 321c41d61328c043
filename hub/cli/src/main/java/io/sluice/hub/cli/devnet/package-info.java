/** Trying Sluice out on a local chain: devnet and demo. */
@Internal
@NullMarked
package io.sluice.hub.cli.devnet;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
