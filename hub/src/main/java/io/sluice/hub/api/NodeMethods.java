package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainStatus;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.wire.tcp.PeerAddress;
import io.sluice.wire.tcp.PeerStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The node itself, and its peers. */
record NodeMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("node_info", params -> CompletableFuture.completedFuture(info())),
        new RpcMethod("peer_connect", this::connect),
        new RpcMethod("peer_list", params -> CompletableFuture.completedFuture(peers())));
  }

  private JsonNode info() {
    ObjectNode json =
        Json.object()
            .put("address", node.services().signer().address().toString())
            .put("role", node.services().hub() ? "hub" : "peer")
            .put("wire", Objects.toString(node.wire(), null))
            .put("nativeSignatures", PrivateKey.signsNatively())
            .put(
                "channels",
                node.channels().directory().all().stream()
                    .filter(entry -> !entry.row().closed())
                    .count())
            .put("peers", node.peers().all().stream().filter(PeerStatus::connected).count());
    json.put("channelsGuardedForOthers", node.tower().count());
    json.set("alarms", Json.texts(node.alarms().get()));
    json.set("chains", Json.array(node.services().chains().all().stream().map(this::show)));
    return json;
  }

  private CompletableFuture<JsonNode> connect(Params params) {
    PeerAddress peer = params.parse("peer", PeerAddress::parse);
    return node.peers()
        .connect(peer)
        .thenApply(
            done -> Json.object().put("address", peer.node().toString()).put("connected", true));
  }

  /**
   * Those that are connected or dialled, and then the other counterparties of unclosed channels.
   */
  private JsonNode peers() {
    Map<Address, PeerStatus> all = new LinkedHashMap<>();
    node.peers().all().forEach(peer -> all.put(peer.node(), peer));
    node.channels().directory().all().stream()
        .map(ChannelDirectory.Entry::row)
        .filter(row -> !row.closed())
        .map(ChannelRow::counterparty)
        .sorted()
        .forEach(peer -> all.putIfAbsent(peer, new PeerStatus(peer, false, null, null)));
    return Json.array(all.values().stream().map(NodeMethods::show));
  }

  /** Whether some channel has neither gas nor a watchtower to secure its locks. */
  private boolean trustsPayers(Chain chain) {
    return !node.services().hub()
        && !chain.view().hasGas()
        && node.channels().directory().all().stream()
            .anyMatch(
                entry ->
                    entry.mayBeOpen()
                        && entry.row().chainId() == chain.config().ledger().chainId()
                        && !node.services().guarded().contains(entry.row().id()));
  }

  private JsonNode show(Chain chain) {
    ChainStatus status = chain.status();
    ObjectNode json =
        Json.object()
            .put("chainId", chain.config().ledger().chainId())
            .put("ledger", chain.config().ledger().contract().toString())
            .put("headBlock", status.headBlock())
            .put("confirmedBlock", status.confirmedBlock())
            .put("fresh", chain.view().fresh())
            .put("hasGas", chain.view().hasGas())
            .put("unsecured", trustsPayers(chain));
    Settings settings = node.services().settings();
    ArrayNode assets = json.putArray("assets");
    for (AssetConfig asset : chain.config().assets()) {
      Asset named = new Asset(chain.config().ledger(), asset.token());
      SettingTable.Scope scope = Settings.scopeOf(named, null);
      assets.add(
          WalletMethods.show(asset)
              .put("feeFlat", settings.get(Setting.FEE_FLAT, scope).toString())
              .put("feePpm", settings.get(Setting.FEE_PPM, scope))
              .put("maxUnsecured", settings.get(Setting.MAX_UNSECURED, scope).toString())
              .put("liquidityLent", node.lender().outstanding(named).toString()));
    }
    return json;
  }

  private static JsonNode show(PeerStatus peer) {
    PeerAddress dialled = peer.address();
    ObjectNode json =
        Json.object()
            .put("address", peer.node().toString())
            .put(
                "endpoint",
                dialled == null ? null : new Endpoint(dialled.host(), dialled.port()).toString())
            .put("connected", peer.connected());
    return PaymentJson.withFailure(json, peer.connected() ? null : peer.lastFailure());
  }
}
