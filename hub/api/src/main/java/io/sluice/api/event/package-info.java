/** What has happened at a node, read by cursor. */
@NullMarked
package io.sluice.api.event;

import org.jspecify.annotations.NullMarked;
