/** Applications' own messages, through the hubs. */
@NullMarked
package io.sluice.api.message;

import org.jspecify.annotations.NullMarked;
