/** The rules of Sluice as pure functions: no actors, I/O, threads or clock. */
@Internal
@NullMarked
package io.sluice.protocol;

import org.jspecify.annotations.NullMarked;
