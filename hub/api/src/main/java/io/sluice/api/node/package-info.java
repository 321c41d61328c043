/** The node itself: its chains, peers, machines and backups. */
@NullMarked
package io.sluice.api.node;

import org.jspecify.annotations.NullMarked;
