package io.sluice.hub.settings;

import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;

/** What the default of a setting may depend on: the configuration, down to one asset. */
public record Defaults(NodeConfig node, ChainConfig chain, AssetConfig asset) {
  /** Only the embedded database has backups, and by default a schedule. */
  BackupConfig backup() {
    return node.database() == null ? node.backup().orDefault() : node.backup();
  }
}
