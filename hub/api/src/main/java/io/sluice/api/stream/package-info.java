/** Metered streams, paid for by time and bytes. */
@NullMarked
package io.sluice.api.stream;

import org.jspecify.annotations.NullMarked;
