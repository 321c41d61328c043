/** API tokens with scopes and budgets. */
@Internal
@NullMarked
package io.sluice.hub.token;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
