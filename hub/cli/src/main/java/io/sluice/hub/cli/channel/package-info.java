/** A channel's life: open, deposit, withdraw, channels, close and resume. */
@Internal
@NullMarked
package io.sluice.hub.cli.channel;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
