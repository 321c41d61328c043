package io.sluice.api.setting;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.mapping.Inline;
import org.jspecify.annotations.Nullable;

/**
 * A setting that is set in one scope.
 *
 * @param defaultValue null if there is none, or it differs between the scope's assets
 */
public record ChangedSetting(
    String name, @Inline SettingScope scope, JsonNode value, @Nullable JsonNode defaultValue) {}
