package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.WORD;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Recipients;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.ExchangeRule;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.protocol.failure.Spelling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The settings that change at run time. */
record SettingMethods(Api.Backend node) {
  private static final String CHANNELS = "channelAddresses";
  private static final int MAX_CHANNELS = 10_000;
  private static final Schema WHERE =
      OBJECT
          .with("chainId?", NUMBER)
          .with("assetId?", ADDRESS)
          .with("channelAddresses?", WORD.list());
  private static final Schema SETTINGS =
      OBJECT
          .with("values sources", OBJECT)
          .with("channels?", ONE_CHANNEL.with("values sources", OBJECT).list())
          .named("Settings");

  static final List<RpcMethod<SettingMethods>> ALL =
      List.of(
          Spec.of(
                  "settings_get",
                  "Shows the run-time settings of a scope, and where each comes from.",
                  Scope.READ)
              .takes(WHERE)
              .gives(SETTINGS)
              .by((it, params) -> completedFuture(it.show(it.scopesOf(params)))),
          Spec.of("settings_set", "Changes run-time settings, all or none. Null unsets one.")
              .takes(WHERE.with("values", OBJECT))
              .gives(SETTINGS)
              .by(SettingMethods::set));

  private CompletableFuture<JsonNode> set(Params params) {
    List<SettingTable.Scope> scopes = scopesOf(params);
    Params values = params.object("values");
    List<Row> rows = new ArrayList<>();
    for (String name : values.names()) {
      Setting<?> setting =
          Setting.named(name)
              .orElseThrow(
                  () ->
                      values.invalid(
                          name,
                          "no such setting; the nearest is "
                              + Spelling.nearest(
                                  name, Setting.ALL.stream().map(Setting::name).toList())));
      String json = values.has(name) ? setting.checked(values).toString() : null;
      for (SettingTable.Scope scope : scopes) {
        Optional<String> fault = setting.reach().faultOf(scope);
        if (fault.isPresent()) {
          throw values.invalid(name, fault.get());
        }
        rows.add(new Row(name, scope, json));
      }
    }
    if (values.has(Setting.EXCHANGE.name())) {
      checkExchanges(values, scopes.get(0));
    }
    return checkBeneficiary(values, scopes)
        .thenCompose(checked -> node.services().settings().change(rows))
        .thenApply(changed -> show(scopes));
  }

  /** A chain that is out of reach holds up no change, as each payout is tried out again. */
  private CompletableFuture<?> checkBeneficiary(Params values, List<SettingTable.Scope> scopes) {
    String name = Setting.BENEFICIARY.name();
    if (values.optionalString(name).orElse("").isEmpty()) {
      return completedFuture(null);
    }
    List<CompletableFuture<?>> trials = new ArrayList<>();
    for (Chain chain : node.services().chains().all()) {
      Address beneficiary = Inputs.payable(values, name, chain.config()::canPay);
      List<AssetConfig> assets =
          chain.config().assets().stream()
              .filter(asset -> scopes.stream().anyMatch(scope -> covers(scope, chain, asset)))
              .toList();
      trials.add(
          Recipients.faultOf(beneficiary, chain, assets)
              .thenAccept(
                  fault -> {
                    if (fault.isPresent()) {
                      throw values.invalid(name, fault.get());
                    }
                  }));
    }
    return CompletableFuture.allOf(trials.toArray(CompletableFuture<?>[]::new));
  }

  private static boolean covers(SettingTable.Scope scope, Chain chain, AssetConfig asset) {
    return Inputs.allows(Optional.ofNullable(scope.chainId()), chain.config().ledger().chainId())
        && Inputs.allows(Optional.ofNullable(scope.token()), asset.token());
  }

  private void checkExchanges(Params values, SettingTable.Scope to) {
    String name = Setting.EXCHANGE.name();
    Set<Asset> seen = new HashSet<>();
    for (ExchangeRule rule : Setting.EXCHANGE.reader().apply(values).rules()) {
      Asset from =
          new Asset(
              node.services().chains().get(rule.fromChainId()).config().ledger(), rule.fromToken());
      node.services().chains().asset(from);
      if (Settings.scopeOf(from, null).equals(to) || !seen.add(from)) {
        throw values.invalid(name, "each rule must take another asset");
      }
      if (!Objects.equals(to.chainId(), rule.fromChainId()) && rule.gap().isZero()) {
        throw values.invalid(
            name, "between chains, gapSeconds must cover the longest halt that you tolerate");
      }
    }
  }

  private List<SettingTable.Scope> scopesOf(Params params) {
    if (!params.has(CHANNELS)) {
      return List.of(
          params.has("chainId") || params.has("assetId")
              ? scopeOn(node.chainOf(params), params, null)
              : SettingTable.Scope.NODE);
    }
    List<ChannelId> ids = params.each(CHANNELS, MAX_CHANNELS, Params::channelId);
    if (ids.isEmpty()) {
      throw params.invalid(CHANNELS, "name at least one channel, or leave it out");
    }
    return ids.stream()
        .distinct()
        .map(
            id -> {
              long chainId = node.channels().directory().get(id).row().chainId();
              if (params.optionalNumber("chainId", 1, Long.MAX_VALUE).orElse(chainId) != chainId) {
                throw params.invalid("chainId", "channel " + id + " is on chain " + chainId);
              }
              return scopeOn(node.services().chains().get(chainId), params, id);
            })
        .toList();
  }

  private SettingTable.Scope scopeOn(Chain chain, Params params, @Nullable ChannelId channel) {
    return new SettingTable.Scope(
        chain.config().ledger().chainId(),
        params.has("assetId") ? node.assetOf(params, chain).token() : null,
        channel);
  }

  /** The first scope's values, and with channels, those of each. */
  private JsonNode show(List<SettingTable.Scope> scopes) {
    ObjectNode json = show(scopes.get(0), Json.object());
    if (scopes.get(0).channel() != null) {
      json.set(
          "channels",
          Json.array(
              scopes.stream()
                  .map(
                      scope ->
                          show(
                              scope,
                              Json.object()
                                  .put("channelAddress", String.valueOf(scope.channel()))))));
    }
    return json;
  }

  private ObjectNode show(SettingTable.Scope scope, ObjectNode json) {
    ObjectNode values = json.putObject("values");
    ObjectNode sources = json.putObject("sources");
    for (Setting<?> setting : Setting.ALL) {
      Settings.Found found = node.services().settings().explain(setting, scope);
      values.set(setting.name(), found.value());
      sources.put(setting.name(), found.source());
    }
    return json;
  }
}
