/** The server of JSON-RPC 2.0 over HTTP and WebSocket. It knows no method. */
@Internal
@NullMarked
package io.sluice.hub.rpc;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
