/** The `sluice` command: one class a subcommand. */
@Internal
@NullMarked
package io.sluice.hub.cli;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
