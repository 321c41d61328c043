/** JSON-RPC 2.0 over HTTP: the server, its parameters and a client. It knows no method. */
@Internal
@NullMarked
package io.sluice.hub.rpc;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
