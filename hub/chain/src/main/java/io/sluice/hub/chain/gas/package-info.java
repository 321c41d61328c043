/** What calls cost on a chain, as the chain itself reports it. */
@Internal
@NullMarked
package io.sluice.hub.chain.gas;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
