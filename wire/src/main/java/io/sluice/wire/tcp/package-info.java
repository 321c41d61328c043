/** The bus over TCP and TLS, with a handshake that binds each connection to two Ethereum keys. */
@Internal
@NullMarked
package io.sluice.wire.tcp;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
