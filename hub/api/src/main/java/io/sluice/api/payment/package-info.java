/** Payments, and their routes. */
@NullMarked
package io.sluice.api.payment;

import org.jspecify.annotations.NullMarked;
