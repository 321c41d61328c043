/** A file that changes only by whole, durable commits, and notices when it is damaged. */
@Internal
@NullMarked
package io.sluice.persistence.disk;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
