/** API tokens, and what each may still spend. */
@Internal
@NullMarked
package io.sluice.persistence.token;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
