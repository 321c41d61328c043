/** The local proxy of {@code sluice buy}, which pays for what passes through it. */
@Internal
@NullMarked
package io.sluice.hub.buyproxy;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
