/** Reads what people paste, as mail and chat programs hand it over. */
@Internal
@NullMarked
package io.sluice.protocol.paste;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
