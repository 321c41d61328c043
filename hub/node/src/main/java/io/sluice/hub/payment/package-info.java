/** The node's own invoices and payments, between the API and the channels. */
@Internal
@NullMarked
package io.sluice.hub.payment;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
