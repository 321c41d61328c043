/** Signed requests for payment, and the rule for when one is paid. */
@Internal
@NullMarked
package io.sluice.protocol.invoice;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
