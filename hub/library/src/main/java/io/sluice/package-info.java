/**
 * A Sluice peer inside an application. Start at {@link io.sluice.Peer}. This package and {@code
 * io.sluice.rpc} are public, and keep working in later releases; all others are internal.
 */
@NullMarked
package io.sluice;

import org.jspecify.annotations.NullMarked;
