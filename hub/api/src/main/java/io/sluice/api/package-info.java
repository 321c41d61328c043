/**
 * The typed API. Each method is one {@link io.sluice.api.Request} record, in the package of its
 * subject, and its components have the names of the JSON-RPC parameters. These packages and {@code
 * io.sluice.protocol.value} are public, and keep working in later releases.
 *
 * <p>Later releases add components to these records. So make a request with the constructor that
 * takes only what is required, and set the rest with its {@code with} methods.
 */
@NullMarked
package io.sluice.api;

import org.jspecify.annotations.NullMarked;
