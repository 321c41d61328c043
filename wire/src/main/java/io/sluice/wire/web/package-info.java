/** What a web listener serves beside the wire: a bundled page, and small documents. */
@Internal
@NullMarked
package io.sluice.wire.web;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
