/** What a hub submits for a peer that has no gas, and for what fee. */
@Internal
@NullMarked
package io.sluice.protocol.gasless;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
