/** The watchtowers that guard a node's channels. */
@NullMarked
package io.sluice.api.watchtower;

import org.jspecify.annotations.NullMarked;
