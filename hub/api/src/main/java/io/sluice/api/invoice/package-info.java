/** Invoices, for others to pay. */
@NullMarked
package io.sluice.api.invoice;

import org.jspecify.annotations.NullMarked;
