/**
 * Immutable values, parsed once at the edge. A malformed one throws {@link
 * IllegalArgumentException}. The typed API is made of them, so this package is public, and keeps
 * working in later releases.
 */
@NullMarked
package io.sluice.protocol.value;

import org.jspecify.annotations.NullMarked;
