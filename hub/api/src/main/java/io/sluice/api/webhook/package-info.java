/** Webhooks, which post events to a URL. */
@NullMarked
package io.sluice.api.webhook;

import org.jspecify.annotations.NullMarked;
