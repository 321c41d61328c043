/** Setting a node up and running it: init, deploy, run, info, settings and cluster. */
@Internal
@NullMarked
package io.sluice.hub.cli.node;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
