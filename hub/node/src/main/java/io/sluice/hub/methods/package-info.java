/** The JSON-RPC methods: parameters in, the node's services called, JSON out. */
@Internal
@NullMarked
package io.sluice.hub.methods;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
