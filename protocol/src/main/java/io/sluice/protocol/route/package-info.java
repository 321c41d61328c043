/** Routes and their fees. */
@Internal
@NullMarked
package io.sluice.protocol.route;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
