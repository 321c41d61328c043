package io.sluice.hub.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import java.util.List;
import java.util.Map;

/** Brings the settings of an earlier format up to today's. The user's file stays as it is. */
final class ConfigMigrations {
  private ConfigMigrations() {}

  static Config toCurrent(Config read) {
    boolean first = !read.hasPath("version") || read.getAnyRef("version").toString().equals("1");
    return first ? toVersion2(read) : read;
  }

  /** Version 2 drops dust-limit, since a hub no longer fronts dust. */
  private static Config toVersion2(Config config) {
    if (!(config.root().get("chains") instanceof ConfigObject chains)) {
      return config;
    }
    ConfigObject migrated = chains;
    for (Map.Entry<String, ConfigValue> entry : chains.entrySet()) {
      if (entry.getValue() instanceof ConfigObject chain
          && chain.get("assets") instanceof ConfigList assets) {
        List<ConfigValue> kept =
            assets.stream()
                .map(
                    asset ->
                        asset instanceof ConfigObject block
                            ? block.withoutKey("dust-limit")
                            : asset)
                .toList();
        migrated =
            migrated.withValue(
                entry.getKey(),
                chain.withValue(
                    "assets", ConfigValueFactory.fromIterable(kept).withOrigin(assets.origin())));
      }
    }
    return config.withValue("chains", migrated);
  }
}
