/** The stored form of a channel's journal entries and snapshots. */
@Internal
@NullMarked
package io.sluice.persistence.journal;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
