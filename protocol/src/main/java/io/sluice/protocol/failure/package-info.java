/** Why something was refused, in one vocabulary for peers, the API and the CLI. */
@Internal
@NullMarked
package io.sluice.protocol.failure;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
