/** Access to a node's API: token and console. */
@Internal
@NullMarked
package io.sluice.hub.cli.token;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
