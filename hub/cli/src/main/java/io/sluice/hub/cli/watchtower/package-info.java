/** Running a watchtower and using one: watchtower and guard. */
@Internal
@NullMarked
package io.sluice.hub.cli.watchtower;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
