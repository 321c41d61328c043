/**
 * The channel as a function, {@link io.sluice.protocol.rules.ChannelRules}, with one file for each
 * group of rules.
 */
@Internal
@NullMarked
package io.sluice.protocol.rules;

import io.sluice.protocol.Internal;
import org.jspecify.annotations.NullMarked;
