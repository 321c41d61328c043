/** Posts events to webhooks, at least once each. */
@Internal
@NullMarked
package io.sluice.hub.webhook;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
