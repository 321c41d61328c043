/** Selling and buying over HTTP: paywall and fetch. */
@Internal
@NullMarked
package io.sluice.hub.cli.paywall;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
