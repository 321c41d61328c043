/** What the checkout page may know of an invoice, and the links to it. */
@Internal
@NullMarked
package io.sluice.hub.checkout;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
