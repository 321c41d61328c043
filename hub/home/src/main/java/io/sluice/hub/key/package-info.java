/** The node's key at rest: keystores, mnemonics and passwords. */
@Internal
@NullMarked
package io.sluice.hub.key;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
