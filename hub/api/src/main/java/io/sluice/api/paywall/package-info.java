/** What a paywall asks of its node. */
@NullMarked
package io.sluice.api.paywall;

import org.jspecify.annotations.NullMarked;
