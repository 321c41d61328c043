/**
 * Turns the protocol's values into calls of the ledger and of tokens, and their answers and logs
 * back.
 */
@Internal
@NullMarked
package io.sluice.hub.chain.ledger;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
