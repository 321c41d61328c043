/** The actor that runs the rules of payments and invoices, and writes the history in batches. */
@Internal
@NullMarked
package io.sluice.hub.history;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
