/** Channels, their funds, and the bare hashlock transfers in them. */
@NullMarked
package io.sluice.api.channel;

import org.jspecify.annotations.NullMarked;
