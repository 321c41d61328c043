/**
 * The layers that every API call passes through, for an application to add its own with {@code
 * PeerBuilder.layer}. This package is public, and keeps working in later releases.
 */
@NullMarked
package io.sluice.rpc;

import org.jspecify.annotations.NullMarked;
