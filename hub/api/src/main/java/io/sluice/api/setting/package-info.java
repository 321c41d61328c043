/** The settings that change while a node runs. */
@NullMarked
package io.sluice.api.setting;

import org.jspecify.annotations.NullMarked;
