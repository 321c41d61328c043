package io.sluice.api.setting;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.mapping.SchemaName;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a scope, or of the first channel that was named.
 *
 * @param values by name; null where it is not set, and its default differs between assets
 * @param sources for each name: channel, asset, chain, node or default
 */
@SchemaName("Settings")
public record SettingValues(
    ObjectNode values, Map<String, String> sources, @Nullable List<ChannelSettings> channels) {}
