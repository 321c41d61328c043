/** What a node has at risk, summed over all its channels, since channels cost a stranger little. */
@Internal
@NullMarked
package io.sluice.protocol.risk;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
