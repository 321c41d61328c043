/** What a node has earned and moved, and how that reached the chain. */
@NullMarked
package io.sluice.api.earning;

import org.jspecify.annotations.NullMarked;
