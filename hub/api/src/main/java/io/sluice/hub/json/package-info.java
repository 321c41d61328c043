/**
 * The one mapping between the API's records and JSON, the OpenRPC document that comes from it, and
 * the API's errors.
 */
@Internal
@NullMarked
package io.sluice.hub.json;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
