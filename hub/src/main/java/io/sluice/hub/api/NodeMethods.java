package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainStatus;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.wire.tcp.PeerAddress;
import io.sluice.wire.tcp.PeerStatus;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The node itself, and its peers. */
record NodeMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("node_info", params -> CompletableFuture.completedFuture(info())),
        new RpcMethod("peer_connect", this::connect),
        new RpcMethod(
            "peer_list",
            params ->
                CompletableFuture.completedFuture(
                    Json.array(node.peers().all().stream().map(NodeMethods::show)))));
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
    json.set("chains", Json.array(node.services().chains().all().stream().map(NodeMethods::show)));
    return json;
  }

  private CompletableFuture<JsonNode> connect(Params params) {
    PeerAddress peer = params.parse("peer", PeerAddress::parse);
    return node.peers()
        .connect(peer)
        .thenApply(
            done -> Json.object().put("address", peer.node().toString()).put("connected", true));
  }

  private static JsonNode show(Chain chain) {
    ChainStatus status = chain.status();
    ObjectNode json =
        Json.object()
            .put("chainId", chain.config().ledger().chainId())
            .put("ledger", chain.config().ledger().contract().toString())
            .put("headBlock", status.headBlock())
            .put("confirmedBlock", status.confirmedBlock())
            .put("fresh", chain.view().fresh())
            .put("hasGas", chain.view().hasGas());
    ArrayNode assets = json.putArray("assets");
    for (AssetConfig asset : chain.config().assets()) {
      assets.add(
          WalletMethods.show(asset)
              .put("feeFlat", asset.fee().flat().toString())
              .put("feePpm", asset.fee().ppm()));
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
