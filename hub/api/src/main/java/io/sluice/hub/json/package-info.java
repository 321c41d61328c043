/** The API's JSON, and its errors. */
@Internal
@NullMarked
package io.sluice.hub.json;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
