/** What the parties sign and the contract enforces, with the EIP-712 digest of each. */
@Internal
@NullMarked
package io.sluice.protocol.ledger;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
