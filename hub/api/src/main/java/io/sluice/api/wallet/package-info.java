/** The node's own funds on chain. */
@NullMarked
package io.sluice.api.wallet;

import org.jspecify.annotations.NullMarked;
