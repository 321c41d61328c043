/** What nodes say to each other. */
@Internal
@NullMarked
package io.sluice.protocol.message;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
