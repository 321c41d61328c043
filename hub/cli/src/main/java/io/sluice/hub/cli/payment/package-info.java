/** Paying and being paid: invoice, pay, payments, routes and streams. */
@Internal
@NullMarked
package io.sluice.hub.cli.payment;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
