/** The life of a payment and of an invoice, above the channels that carry them. */
@Internal
@NullMarked
package io.sluice.protocol.payment;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
