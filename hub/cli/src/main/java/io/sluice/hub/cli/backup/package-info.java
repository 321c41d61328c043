/** A node's data: backup, restore and database. */
@Internal
@NullMarked
package io.sluice.hub.cli.backup;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
