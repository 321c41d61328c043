/** The classes that protoc generates. Only the codec uses them. */
@Internal
@NullMarked
package io.sluice.wire.schema;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
