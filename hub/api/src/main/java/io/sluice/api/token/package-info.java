/** The API tokens that callers other than the owner use. */
@NullMarked
package io.sluice.api.token;

import org.jspecify.annotations.NullMarked;
