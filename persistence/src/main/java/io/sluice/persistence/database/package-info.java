/** The node's SQL database: its schema, and reads and writes that are durable before they show. */
@Internal
@NullMarked
package io.sluice.persistence.database;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
