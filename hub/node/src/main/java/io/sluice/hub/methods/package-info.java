/** The handlers of the API's methods. {@link io.sluice.hub.methods.Methods} says how to add one. */
@Internal
@NullMarked
package io.sluice.hub.methods;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
