/** What the rules learn from a chain, and what they ask of it. */
@Internal
@NullMarked
package io.sluice.protocol.chain;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
