package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.json.Json;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The run-time settings. The nearest of channel, asset, chain and node wins. Reads never wait. */
public final class Settings {

  private final Database database;
  private final Chains chains;
  private final AtomicLong version = new AtomicLong();
  private volatile Map<String, Map<Scope, Object>> byName;

  /**
   * A value, and where it comes from.
   *
   * @param value null if it is not set, and its default differs between the scope's assets
   */
  public record Found(@Nullable JsonNode value, String source) {}

  public Settings(Database database, Chains chains, List<Row> stored) {
    this.database = database;
    this.chains = chains;
    this.byName = changed(Map.of(), stored);
  }

  public static Scope scopeOf(Asset asset, @Nullable ChannelId channel) {
    return new Scope(asset.ledger().chainId(), asset.token(), channel);
  }

  /** The scope must name an asset that the node carries, unless the default is the same for all. */
  public <T> T get(Setting<T> setting, Scope scope) {
    Map<Scope, Object> set = byName.getOrDefault(setting.name(), Map.of());
    return nearest(set, scope)
        .map(set::get)
        .map(setting.type()::cast)
        .orElseGet(
            () -> defaultOf(setting, scope, assetsIn(scope).findFirst().orElse(AssetConfig.ETHER)));
  }

  public boolean isSetAnywhere(Setting<?> setting) {
    return !byName.getOrDefault(setting.name(), Map.of()).isEmpty();
  }

  public boolean isSetAt(Setting<?> setting, Scope scope) {
    return byName.getOrDefault(setting.name(), Map.of()).containsKey(scope);
  }

  public <T> Found explain(Setting<T> setting, Scope scope) {
    Map<Scope, Object> set = byName.getOrDefault(setting.name(), Map.of());
    Optional<Scope> nearest = nearest(set, scope);
    if (nearest.isPresent()) {
      return new Found(
          setting.writer().apply(setting.type().cast(set.get(nearest.get()))),
          nameOf(nearest.get()));
    }
    List<T> defaults =
        assetsIn(scope).map(asset -> defaultOf(setting, scope, asset)).distinct().toList();
    return new Found(
        defaults.size() == 1 ? setting.writer().apply(defaults.get(0)) : null, "default");
  }

  /** The explorer alone has a default that depends on the chain, and not on the asset. */
  private static <T> T defaultOf(Setting<T> setting, Scope scope, AssetConfig asset) {
    if (setting.name().equals(Setting.EXPLORER_URL.name())) {
      return setting
          .type()
          .cast(
              Optional.ofNullable(scope.chainId())
                  .flatMap(ChainPreset::of)
                  .map(ChainPreset::explorer)
                  .orElse(""));
    }
    return setting.otherwise().apply(asset);
  }

  /**
   * Makes all the changes or none. They take effect together, once they are stored. The lock makes
   * them take effect in the order in which they were stored.
   */
  public synchronized CompletableFuture<?> change(List<Row> rows) {
    changed(Map.of(), rows); // What could not be read back must not be stored.
    return database
        .write(handle -> rows.stream().mapToInt(row -> SettingTable.save(handle, row)).sum())
        .thenRun(() -> apply(rows));
  }

  /** It grows with each change that this process makes. */
  public long version() {
    return version.get();
  }

  /**
   * Takes what another machine has stored. It reads through the queue of writes, to stay in order
   * with the changes.
   */
  public CompletableFuture<?> reload() {
    return database.write(SettingTable::all).thenAccept(rows -> byName = changed(Map.of(), rows));
  }

  private synchronized void apply(List<Row> rows) {
    byName = changed(byName, rows);
    version.incrementAndGet();
  }

  private static Map<String, Map<Scope, Object>> changed(
      Map<String, Map<Scope, Object>> old, List<Row> rows) {
    Map<String, Map<Scope, Object>> next = new HashMap<>();
    old.forEach((name, values) -> next.put(name, new HashMap<>(values)));
    for (Row row : rows) {
      Map<Scope, Object> values = next.computeIfAbsent(row.name(), first -> new HashMap<>());
      if (row.json() == null) {
        values.remove(row.scope());
      } else {
        values.put(row.scope(), parse(row.name(), row.json()));
      }
    }
    return next;
  }

  private static Object parse(String name, String json) {
    Setting<?> setting =
        Setting.named(name)
            .orElseThrow(
                () ->
                    Reason.STORAGE_FAILED.exception(
                        "the setting " + name + " is from a later release"));
    try {
      return setting.reader().apply(Json.reread(json));
    } catch (UncheckedIOException | IllegalArgumentException e) {
      throw Reason.STORAGE_FAILED.exception("the setting " + name + " cannot be read");
    }
  }

  private static Optional<Scope> nearest(Map<Scope, Object> set, Scope scope) {
    if (set.isEmpty()) {
      return Optional.empty();
    }
    return Stream.of(
            scope,
            new Scope(scope.chainId(), null, scope.channel()),
            new Scope(scope.chainId(), scope.token(), null),
            new Scope(scope.chainId(), null, null),
            Scope.NODE)
        .filter(set::containsKey)
        .min(
            Comparator.comparing((Scope candidate) -> candidate.channel() == null)
                .thenComparing(candidate -> candidate.token() == null)
                .thenComparing(candidate -> candidate.chainId() == null));
  }

  private Stream<AssetConfig> assetsIn(Scope scope) {
    Long chainId = scope.chainId();
    return (chainId == null ? chains.all().stream() : Stream.of(chains.get(chainId)))
        .flatMap(chain -> chain.config().assets().stream())
        .filter(asset -> scope.token() == null || asset.token().equals(scope.token()));
  }

  private static String nameOf(Scope scope) {
    if (scope.channel() != null) {
      return "channel";
    }
    if (scope.token() != null) {
      return "asset";
    }
    return scope.chainId() == null ? "node" : "chain";
  }
}
