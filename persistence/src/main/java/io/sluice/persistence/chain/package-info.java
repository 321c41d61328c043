/** What a chain's watcher and outbox remember. */
@Internal
@NullMarked
package io.sluice.persistence.chain;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
