/** Encrypted backups of a running database, where they are kept, and how they are restored. */
@Internal
@NullMarked
package io.sluice.persistence.backup;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
