/** The migrations that SQL cannot express. Like the others, they are never edited. */
@Internal
@NullMarked
package io.sluice.persistence.migration;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
