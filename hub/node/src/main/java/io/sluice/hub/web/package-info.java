/** The node's web listener: the wire over WebSocket, and a hub's wallet page. */
@Internal
@NullMarked
package io.sluice.hub.web;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
