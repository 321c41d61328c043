/** The node's own funds on chain: wallet, wallet send and wallet claim. */
@Internal
@NullMarked
package io.sluice.hub.cli.wallet;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
