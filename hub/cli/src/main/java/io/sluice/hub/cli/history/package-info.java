/** What has happened at a node: events, earnings and settlements. */
@Internal
@NullMarked
package io.sluice.hub.cli.history;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
