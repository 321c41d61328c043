/** The command for webhooks. */
@Internal
@NullMarked
package io.sluice.hub.cli.webhook;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
