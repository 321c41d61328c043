/** The node's own invoices and payments. */
@Internal
@NullMarked
package io.sluice.persistence.history;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
