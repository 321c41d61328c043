/** The base classes of every command, and the options that need no running node. */
@Internal
@NullMarked
package io.sluice.hub.cli.command;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
