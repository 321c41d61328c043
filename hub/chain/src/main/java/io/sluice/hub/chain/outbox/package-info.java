/** The durable outbox: it owns the account's nonce, and sees each call mined and confirmed. */
@Internal
@NullMarked
package io.sluice.hub.chain.outbox;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
