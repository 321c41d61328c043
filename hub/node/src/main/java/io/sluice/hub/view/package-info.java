/** The JSON that both the API's answers and the stored events hold. */
@Internal
@NullMarked
package io.sluice.hub.view;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
