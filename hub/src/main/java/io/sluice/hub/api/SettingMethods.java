package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.hub.settings.ExchangeRule;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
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

  List<RpcMethod> all() {
    return List.of(
        new RpcMethod(
            "settings_get", params -> CompletableFuture.completedFuture(show(scopesOf(params)))),
        new RpcMethod("settings_set", this::set));
  }

  private CompletableFuture<JsonNode> set(Params params) {
    List<Scope> scopes = scopesOf(params);
    Params values = params.object("values");
    List<Row> rows = new ArrayList<>();
    for (String name : values.names()) {
      Setting<?> setting =
          Setting.named(name)
              .orElseThrow(
                  () ->
                      values.invalid(
                          name,
                          "no such setting; there is "
                              + Setting.ALL.stream().map(Setting::name).toList()));
      String json = values.has(name) ? setting.checked(values).toString() : null;
      for (Scope scope : scopes) {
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
    return node.services().settings().change(rows).thenApply(changed -> show(scopes));
  }

  private void checkExchanges(Params values, Scope to) {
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

  private List<Scope> scopesOf(Params params) {
    if (!params.has(CHANNELS)) {
      return List.of(
          params.has("chainId") || params.has("assetId")
              ? scopeOn(node.chainOf(params), params, null)
              : Scope.NODE);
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

  private Scope scopeOn(Chain chain, Params params, @Nullable ChannelId channel) {
    return new Scope(
        chain.config().ledger().chainId(),
        params.has("assetId") ? node.assetOf(params, chain).token() : null,
        channel);
  }

  /** The first scope's values, and with channels, those of each. */
  private JsonNode show(List<Scope> scopes) {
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

  private ObjectNode show(Scope scope, ObjectNode json) {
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
