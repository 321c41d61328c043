/** How a command calls its running node, and reads and prints that node's amounts. */
@Internal
@NullMarked
package io.sluice.hub.cli.client;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
