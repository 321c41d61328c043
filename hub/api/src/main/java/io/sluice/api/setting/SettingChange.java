package io.sluice.api.setting;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.mapping.Inline;
import org.jspecify.annotations.Nullable;

/**
 * A change of one setting in one scope. The values are those in force there, set or inherited. One
 * is null if there is none, or it differs between the scope's assets.
 *
 * @param by the name of the API token that made the change, or "node" for the node itself
 */
public record SettingChange(
    String name,
    @Inline SettingScope scope,
    String by,
    @Nullable JsonNode oldValue,
    @Nullable JsonNode newValue) {}
