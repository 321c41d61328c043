/** Keys, secp256k1 signatures and EIP-712 hashing. */
@Internal
@NullMarked
package io.sluice.protocol.crypto;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
