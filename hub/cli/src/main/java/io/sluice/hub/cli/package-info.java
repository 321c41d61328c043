/**
 * The `sluice` command. Each subcommand is one class, in the package for what a user does with it.
 */
@Internal
@NullMarked
package io.sluice.hub.cli;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
