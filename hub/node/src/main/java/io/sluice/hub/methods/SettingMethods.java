package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.setting.ChangeSettings;
import io.sluice.api.setting.ChangedSetting;
import io.sluice.api.setting.ChannelSettings;
import io.sluice.api.setting.GetSettings;
import io.sluice.api.setting.ListChangedSettings;
import io.sluice.api.setting.SettingValues;
import io.sluice.hub.call.Caller;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.Recipients;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.ExchangeRule;
import io.sluice.hub.settings.RpcUrls;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.SettingState;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.Spelling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that change at run time. */
public record SettingMethods(
    Chains chains, ChannelDirectory directory, Settings settings, Scheduler scheduler)
    implements Methods {
  private static final Setting<Long> SHORTEST = Setting.MIN_DISPUTE_TIMEOUT_SECONDS;
  private static final Setting<Long> LONGEST = Setting.MAX_DISPUTE_TIMEOUT_SECONDS;
  private static final Comparator<SettingTable.Scope> WIDEST_FIRST =
      Comparator.comparing((SettingTable.Scope scope) -> Objects.toString(scope.channel(), ""))
          .thenComparingLong(scope -> Objects.requireNonNullElse(scope.chainId(), 0L))
          .thenComparing(scope -> Objects.toString(scope.token(), ""));

  public CompletableFuture<SettingValues> get(GetSettings request) {
    return completedFuture(
        show(scopesOf(request.chainId(), request.assetId(), request.channelAddresses())));
  }

  public CompletableFuture<SettingValues> change(ChangeSettings request, Caller caller) {
    List<SettingTable.Scope> scopes =
        scopesOf(request.chainId(), request.assetId(), request.channelAddresses());
    ObjectNode values = request.values();
    List<SettingTable.Row> rows = new ArrayList<>();
    values.forEachEntry(
        (name, value) -> {
          Setting<?> setting = settingNamed(name);
          String json =
              value.isNull()
                  ? null
                  : Errors.parse(fieldOf(name), value, setting::normalised).toString();
          for (SettingTable.Scope scope : scopes) {
            setting.reach().faultOf(scope).ifPresent(fault -> refuse(setting, fault));
            rows.add(new SettingTable.Row(name, scope, json));
          }
        });
    givenIn(values, Setting.EXCHANGE).ifPresent(given -> checkExchanges(given, scopes.get(0)));
    CompletableFuture<?> checked =
        givenIn(values, Setting.BENEFICIARY)
            .filter(text -> !text.isEmpty())
            .map(text -> checkBeneficiary(Address.parse(text), scopes))
            .orElseGet(() -> completedFuture(null));
    if (givenIn(values, Setting.BACKUP_EVERY_SECONDS).isPresent()
        && !settings.now().hasEmbeddedDatabase()) {
      refuse(Setting.BACKUP_EVERY_SECONDS, "a node on PostgreSQL leaves backups to the server");
    }
    List<URI> providers =
        givenIn(values, Setting.PREFERRED_RPC_URLS).map(RpcUrls::urls).orElse(List.of());
    return CompletableFuture.allOf(checked, checkProviders(providers, scopes.get(0)))
        .thenCompose(
            sound ->
                settings.change(
                    caller.grant().name(),
                    now -> {
                      if (values.has(SHORTEST.name()) || values.has(LONGEST.name())) {
                        checkTimeouts(now.with(rows));
                      }
                      return rows;
                    }))
        .thenApply(changed -> show(scopes));
  }

  public CompletableFuture<List<ChangedSetting>> list(ListChangedSettings request) {
    SettingState now = settings.now();
    SettingState defaults = now.untuned();
    Stream<ChangedSetting> tokens = setIn(now, Setting.ADDED_TOKEN, scope -> null).stream();
    // A default that is set again matters only where it overrides another value.
    Stream<ChangedSetting> others =
        Setting.ALL.stream()
            .map(
                setting ->
                    setIn(
                        now,
                        setting,
                        scope ->
                            (setting.equals(Setting.LIQUIDITY_TARGET) ? now : defaults)
                                .explainDefault(setting, scope)
                                .value()))
            .filter(rows -> rows.stream().anyMatch(row -> !row.value().equals(row.defaultValue())))
            .flatMap(List::stream);
    return completedFuture(Stream.concat(tokens, others).toList());
  }

  private static List<ChangedSetting> setIn(
      SettingState now,
      Setting<?> setting,
      Function<SettingTable.Scope, @Nullable JsonNode> defaultAt) {
    return now.scopesOf(setting).stream()
        .sorted(WIDEST_FIRST)
        .map(
            scope ->
                new ChangedSetting(
                    setting.name(),
                    Settings.show(scope),
                    Objects.requireNonNull(now.explain(setting, scope).value()),
                    defaultAt.apply(scope)))
        .toList();
  }

  /** The same rules as for the configuration file. */
  private static void checkTimeouts(SettingState next) {
    for (ChainConfig chain : next.chains()) {
      SettingTable.Scope scope = new SettingTable.Scope(chain.ledger().chainId(), null, null);
      long longest = next.get(LONGEST, scope);
      long proposed = chain.disputeTimeout().toSeconds();
      if (longest < proposed) {
        refuse(
            LONGEST,
            "must be at least %s, the dispute-timeout of chain %s"
                .formatted(proposed, scope.chainId()));
      }
      if (next.get(SHORTEST, scope) > longest) {
        refuse(SHORTEST, "must not be above %s, %s".formatted(LONGEST.name(), longest));
      }
    }
  }

  /** A chain that is out of reach holds up no change, as each payout is tried out again. */
  private CompletableFuture<Void> checkBeneficiary(
      Address beneficiary, List<SettingTable.Scope> scopes) {
    List<CompletableFuture<?>> trials = new ArrayList<>();
    for (Chain chain : chains.all()) {
      Parameters.payable(fieldOf(Setting.BENEFICIARY.name()), beneficiary, chain.config()::canPay);
      List<AssetConfig> assets =
          chain.config().assets().stream()
              .filter(asset -> scopes.stream().anyMatch(scope -> covers(scope, chain, asset)))
              .toList();
      trials.add(
          Recipients.faultOf(beneficiary, chain, assets)
              .exceptionally(unknown -> Optional.empty())
              .thenAccept(found -> found.ifPresent(fault -> refuse(Setting.BENEFICIARY, fault))));
    }
    return CompletableFuture.allOf(trials.toArray(CompletableFuture<?>[]::new));
  }

  /** Each must answer now, as a slip in a key would otherwise show only in an outage. */
  private CompletableFuture<Void> checkProviders(List<URI> urls, SettingTable.Scope scope) {
    return CompletableFuture.allOf(
        chains.all().stream()
            .map(Chain::config)
            .filter(chain -> Parameters.allows(scope.chainId(), chain.ledger().chainId()))
            .flatMap(
                chain ->
                    urls.stream()
                        .map(
                            url ->
                                CompletableFuture.runAsync(
                                    () -> Chain.checkProvider(chain, url, scheduler),
                                    scheduler.blocking())))
            .toArray(CompletableFuture<?>[]::new));
  }

  private static boolean covers(SettingTable.Scope scope, Chain chain, AssetConfig asset) {
    return Parameters.allows(scope.chainId(), chain.config().ledger().chainId())
        && Parameters.allows(scope.token(), asset.token());
  }

  private void checkExchanges(Setting.Exchanges exchanges, SettingTable.Scope to) {
    Set<Asset> seen = new HashSet<>();
    for (ExchangeRule rule : exchanges.rules()) {
      Asset from = Parameters.asset(chains, rule.fromChainId(), rule.fromToken());
      if (Settings.scopeOf(from, null).equals(to) || !seen.add(from)) {
        refuse(Setting.EXCHANGE, "each rule must take another asset");
      }
      if (!Objects.equals(to.chainId(), rule.fromChainId()) && rule.gap().isZero()) {
        refuse(
            Setting.EXCHANGE,
            "between chains, gapSeconds must cover the longest halt that you tolerate");
      }
    }
  }

  private List<SettingTable.Scope> scopesOf(
      @Nullable Long chainId, @Nullable Address assetId, @Nullable List<ChannelId> channels) {
    if (channels == null) {
      return List.of(
          chainId == null && assetId == null
              ? SettingTable.Scope.NODE
              : scopeOn(Parameters.chain(chains, chainId), assetId, null));
    }
    if (channels.isEmpty()) {
      throw Errors.invalid("channelAddresses", "name at least one channel, or leave it out");
    }
    return channels.stream()
        .distinct()
        .map(
            id -> {
              long itsChain = directory.get(id).row().chainId();
              if (!Parameters.allows(chainId, itsChain)) {
                throw Errors.invalid("chainId", "channel " + id + " is on chain " + itsChain);
              }
              return scopeOn(chains.get(itsChain), assetId, id);
            })
        .toList();
  }

  private SettingTable.Scope scopeOn(
      Chain chain, @Nullable Address assetId, @Nullable ChannelId channel) {
    return new SettingTable.Scope(
        chain.config().ledger().chainId(),
        assetId == null ? null : Parameters.asset(chains, chain, assetId).token(),
        channel);
  }

  /** The first scope's values, and with channels, those of each. */
  private SettingValues show(List<SettingTable.Scope> scopes) {
    SettingValues first = valuesAt(scopes.get(0));
    return scopes.get(0).channel() == null
        ? first
        : new SettingValues(
            first.values(), first.sources(), scopes.stream().map(this::ofChannel).toList());
  }

  private ChannelSettings ofChannel(SettingTable.Scope scope) {
    SettingValues found = valuesAt(scope);
    return new ChannelSettings(
        Objects.requireNonNull(scope.channel()), found.values(), found.sources());
  }

  private SettingValues valuesAt(SettingTable.Scope scope) {
    ObjectNode values = Json.object();
    Map<String, String> sources = new LinkedHashMap<>();
    for (Setting<?> setting : Setting.ALL) {
      SettingState.Found found = settings.now().explain(setting, scope);
      values.set(setting.name(), found.value());
      sources.put(setting.name(), found.source());
    }
    return new SettingValues(values, Collections.unmodifiableMap(sources), null);
  }

  private static <T> Optional<T> givenIn(ObjectNode values, Setting<T> setting) {
    return Optional.ofNullable(values.get(setting.name()))
        .filter(value -> !value.isNull())
        .map(setting.reader());
  }

  private static Setting<?> settingNamed(String name) {
    return Setting.named(name)
        .orElseThrow(
            () ->
                Errors.invalid(
                    fieldOf(name),
                    "no such setting; the nearest is "
                        + Spelling.nearest(
                            name, Setting.ALL.stream().map(Setting::name).toList())));
  }

  private static void refuse(Setting<?> setting, String problem) {
    throw Errors.invalid(fieldOf(setting.name()), problem);
  }

  private static String fieldOf(String setting) {
    return "values." + setting;
  }
}
