/** What reaches the terminal: tables, CSV, logs and prompts, with other people's text escaped. */
@Internal
@NullMarked
package io.sluice.hub.cli.terminal;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
