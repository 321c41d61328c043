/** The benchmark: a shipped hub in its own process, under load from real channel rules. */
@Internal
@NullMarked
package io.sluice.it.bench;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
