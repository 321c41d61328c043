/** Ethereum's JSON-RPC as a stack of small layers, with {@link EthClient} on top. */
@Internal
@NullMarked
package io.sluice.hub.chain.rpc;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
