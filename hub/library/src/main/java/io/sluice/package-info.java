/**
 * A Sluice peer inside an application. Start at {@link io.sluice.Peer}. This package, {@code
 * io.sluice.api}, {@code io.sluice.rpc} and {@code io.sluice.protocol.value} are public, and keep
 * working in later releases; all others are internal.
 */
@NullMarked
package io.sluice;

import org.jspecify.annotations.NullMarked;
