package io.sluice.hub.settings;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.json.Json;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All settings at one moment, on top of the configuration file. The nearest of channel, asset,
 * chain and node wins.
 */
public final class SettingState {
  private final NodeConfig file;
  private final Map<String, Map<Scope, Object>> byName;
  private final List<ChainConfig> chains;
  private final List<Defaults> defaults;

  // Every payment asks for these two.
  private final Set<Address> refused = new HashSet<>();
  private final boolean anyPaused;

  /**
   * A value, and where it comes from.
   *
   * @param value null if it is not set, and its default differs between the scope's assets
   */
  public record Found(@Nullable JsonNode value, String source) {}

  /** With nothing set. */
  public SettingState(NodeConfig file) {
    this(file, Map.of());
  }

  private SettingState(NodeConfig file, Map<String, Map<Scope, Object>> byName) {
    this.file = file;
    this.byName = byName;
    this.chains = file.chains().stream().map(this::tuned).toList();
    this.defaults =
        chains.stream()
            .flatMap(
                chain -> chain.assets().stream().map(asset -> new Defaults(file, chain, asset)))
            .toList();
    this.anyPaused = valuesOf(Setting.PAUSED).containsValue(true);
    refused.addAll(get(Setting.DENY, Scope.NODE).addresses());
    refused.addAll(get(Setting.BANNED, Scope.NODE).addresses());
  }

  /** It throws for a row that cannot be read. */
  public SettingState with(List<Row> rows) {
    Map<String, Map<Scope, Object>> next = new HashMap<>();
    byName.forEach((name, values) -> next.put(name, new HashMap<>(values)));
    for (Row row : rows) {
      Map<Scope, Object> values = next.computeIfAbsent(row.name(), first -> new HashMap<>());
      if (row.json() == null) {
        values.remove(row.scope());
      } else {
        values.put(row.scope(), parse(row.name(), row.json()));
      }
    }
    return new SettingState(file, next);
  }

  /** The same assets, with every setting at its default. */
  public SettingState untuned() {
    return new SettingState(
        file, Map.of(Setting.ADDED_TOKEN.name(), valuesOf(Setting.ADDED_TOKEN)));
  }

  /** The file's chains, with the added tokens, and with the providers and costs that are set. */
  public List<ChainConfig> chains() {
    return chains;
  }

  public BackupConfig backup() {
    BackupConfig listed = defaultsAt(Scope.NODE).backup();
    Optional<Duration> set =
        find(Setting.BACKUP_EVERY_SECONDS, Scope.NODE).map(Duration::ofSeconds);
    return new BackupConfig(
        listed.directory(),
        set.isEmpty() ? listed.every() : set.filter(every -> !every.isZero()).orElse(null),
        get(Setting.BACKUP_KEEP, Scope.NODE).intValue());
  }

  public boolean hasEmbeddedDatabase() {
    return file.database() == null;
  }

  /** The scope must name an asset that the node carries, unless the default is the same for all. */
  public <T> T get(Setting<T> setting, Scope scope) {
    return find(setting, scope).orElseGet(() -> defaultOf(setting, defaultsAt(scope)));
  }

  /** Empty where the default holds. */
  public <T> Optional<T> find(Setting<T> setting, Scope scope) {
    Map<Scope, Object> set = valuesOf(setting);
    return nearest(set, scope).map(set::get).map(setting.type()::cast);
  }

  /** Where it is set. */
  public Set<Scope> scopesOf(Setting<?> setting) {
    return valuesOf(setting).keySet();
  }

  public <T> Found explain(Setting<T> setting, Scope scope) {
    Map<Scope, Object> set = valuesOf(setting);
    Optional<Scope> nearest = nearest(set, scope);
    if (nearest.isPresent()) {
      return new Found(setting.shown(get(setting, scope)), nameOf(nearest.get()));
    }
    return explainDefault(setting, scope);
  }

  /** What would hold if this setting were set nowhere. */
  public <T> Found explainDefault(Setting<T> setting, Scope scope) {
    // A token that was not added has no value to fall back on.
    List<T> values =
        setting.equals(Setting.ADDED_TOKEN)
            ? List.of()
            : defaults.stream()
                .filter(one -> covers(scope, one))
                .map(one -> defaultOf(setting, one))
                .distinct()
                .toList();
    return new Found(values.size() == 1 ? setting.shown(values.get(0)) : null, "default");
  }

  /** Whether typing one of two symbols could mean the other. */
  public static boolean areAlike(String one, String other) {
    return Symbols.spells(one, other) || Symbols.spells(other, one);
  }

  /** Whether it is carried by a setting, and not by the file. */
  public boolean isAdded(Asset asset) {
    return scopesOf(Setting.ADDED_TOKEN)
            .contains(new Scope(asset.ledger().chainId(), asset.token(), null))
        && file.chains().stream()
            .noneMatch(
                chain ->
                    chain.ledger().equals(asset.ledger())
                        && chain.asset(asset.token()).isPresent());
  }

  /** Whether the peer is denied or banned. */
  public boolean refuses(Address peer) {
    return !refused.isEmpty() && refused.contains(peer);
  }

  public Restriction restrictionOf(Address peer, long chainId, Address token, ChannelId channel) {
    if (refuses(peer)) {
      return Restriction.BANNED;
    }
    return anyPaused && get(Setting.PAUSED, new Scope(chainId, token, channel))
        ? Restriction.PAUSED
        : Restriction.NONE;
  }

  private Map<Scope, Object> valuesOf(Setting<?> setting) {
    return byName.getOrDefault(setting.name(), Map.of());
  }

  private ChainConfig tuned(ChainConfig chain) {
    long chainId = chain.ledger().chainId();
    List<URI> preferred =
        find(Setting.PREFERRED_RPC_URLS, new Scope(chainId, null, null))
            .map(RpcUrls::urls)
            .orElse(List.of());
    return chain
        .withRpcUrls(
            preferred.isEmpty()
                ? chain.rpcUrls()
                : Stream.concat(preferred.stream(), chain.rpcUrls().stream()).distinct().toList())
        .withAssets(
            Stream.concat(chain.assets().stream(), addedTo(chain).stream())
                .map(asset -> tuned(asset, new Scope(chainId, asset.token(), null)))
                .toList());
  }

  private AssetConfig tuned(AssetConfig asset, Scope scope) {
    return find(Setting.WITHDRAWAL_FEE, scope)
        .map(fee -> asset.withWithdrawalFee(fee.least()))
        .orElse(asset)
        .withRevealCost(find(Setting.REVEAL_COST, scope).orElse(asset.revealCost()))
        .withCoinPrice(find(Setting.COIN_PRICE, scope).orElse(asset.coinPrice()));
  }

  /** The file wins, if it has since come to list one of them, or to use its symbol for another. */
  private List<AssetConfig> addedTo(ChainConfig chain) {
    List<AssetConfig> added = new ArrayList<>();
    valuesOf(Setting.ADDED_TOKEN)
        .forEach(
            (scope, value) -> {
              Address token = scope.token();
              if (token != null
                  && Long.valueOf(chain.ledger().chainId()).equals(scope.chainId())
                  && chain.asset(token).isEmpty()) {
                Denomination unit = (Denomination) value;
                boolean taken =
                    chain.assets().stream()
                        .anyMatch(listed -> areAlike(listed.symbol(), unit.symbol()));
                String symbol =
                    taken ? "token-" + token.toString().substring(2, 12) : unit.symbol();
                added.add(
                    ChainPreset.asset(
                        chain.ledger().chainId(),
                        token,
                        new Denomination(symbol, unit.decimals())));
              }
            });
    added.sort(Comparator.comparing(AssetConfig::symbol));
    return added;
  }

  /** The target's default follows from another setting. */
  private <T> T defaultOf(Setting<T> setting, Defaults of) {
    if (!setting.name().equals(Setting.LIQUIDITY_TARGET.name())) {
      return setting.otherwise().apply(of);
    }
    Scope asset = new Scope(of.chain().ledger().chainId(), of.asset().token(), null);
    Amount budget = get(Setting.LIQUIDITY_BUDGET, asset);
    return setting.type().cast(new Amount(LiquidityTerms.usualTarget(budget.units())));
  }

  private Defaults defaultsAt(Scope scope) {
    for (Defaults one : defaults) {
      if (covers(scope, one)) {
        return one;
      }
    }
    return new Defaults(file, chains.get(0), AssetConfig.ETHER);
  }

  private static boolean covers(Scope scope, Defaults one) {
    return (scope.chainId() == null || scope.chainId() == one.chain().ledger().chainId())
        && (scope.token() == null || scope.token().equals(one.asset().token()));
  }

  private static Object parse(String name, String json) {
    Setting<?> setting = Setting.stored(name);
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
