/**
 * Annotations for the components of the API's records: their bounds, and their form in JSON. A
 * component is optional if it is {@code @Nullable}, and is then left out of the JSON.
 */
@NullMarked
package io.sluice.api.mapping;

import org.jspecify.annotations.NullMarked;
