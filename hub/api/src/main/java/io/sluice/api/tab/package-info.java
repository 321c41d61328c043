/** Tabs, at the node of their seller. */
@NullMarked
package io.sluice.api.tab;

import org.jspecify.annotations.NullMarked;
