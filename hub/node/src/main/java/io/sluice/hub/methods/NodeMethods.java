package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.ASSET;
import static io.sluice.hub.methods.Shapes.FAILURE;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.PEER;
import static io.sluice.hub.methods.Shapes.TIME;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainStatus;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.Version;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.view.PaymentJson;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.tcp.Endpoint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The node itself, and its peers. */
record NodeMethods(Api.Backend node) {
  private static final Schema CHAIN =
      OBJECT
          .with("chainId headBlock confirmedBlock confirmations", INTEGER)
          .with("ledger", ADDRESS)
          .with("fresh hasGas unsecured", BOOLEAN)
          .with(
              "assets",
              ASSET
                  .with("feeFlat maxUnsecured liquidityLent", AMOUNT)
                  .with("feePpm", INTEGER)
                  .list());
  private static final Schema INFO =
      OBJECT
          .with("address", ADDRESS)
          .with("role version", TEXT)
          .with("time", TIME)
          .with("wire", TEXT.or("null"))
          .with("nativeSignatures", BOOLEAN)
          .with("channels peers channelsGuardedForOthers", INTEGER)
          .with("alarms", TEXT.list())
          .with("chains", CHAIN.list());
  private static final Schema CONNECTION =
      OBJECT.with("address", ADDRESS).with("connected", BOOLEAN);

  static final List<RpcMethod<NodeMethods>> ALL =
      List.of(
          Spec.of(
                  "node_info",
                  "Shows the node's address, chains, assets and alarms.",
                  Scope.READ,
                  Scope.INVOICE,
                  Scope.PAY)
              .gives(INFO)
              .by((it, params) -> completedFuture(it.info())),
          Spec.of("peer_connect", "Connects to a node, and again after any break or restart.")
              .takes(OBJECT.with("peer", PEER))
              .gives(CONNECTION)
              .by(NodeMethods::connect),
          Spec.of("peer_list", "Lists the nodes that this one knows.", Scope.READ)
              .takes(OBJECT.with("limit?", NUMBER))
              .gives(CONNECTION.with("endpoint", TEXT.or("null")).with("failure?", FAILURE).list())
              .by(NodeMethods::peers));

  private JsonNode info() {
    ObjectNode json =
        Json.object()
            .put("address", node.services().local().signer().address().toString())
            .put("role", node.services().local().hub() ? "hub" : "peer")
            .put("version", Version.TEXT)
            .put("time", node.services().local().now().toString())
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
  private CompletableFuture<JsonNode> peers(Params params) {
    long limit = params.optionalNumber("limit", 1, Long.MAX_VALUE).orElse(Long.MAX_VALUE);
    Map<Address, PeerStatus> all = new LinkedHashMap<>();
    node.peers().all().forEach(peer -> all.put(peer.node(), peer));
    node.channels().directory().all().stream()
        .map(ChannelDirectory.Entry::row)
        .filter(row -> !row.closed())
        .map(ChannelRow::counterparty)
        .sorted()
        .forEach(peer -> all.putIfAbsent(peer, new PeerStatus(peer, false, null, null)));
    return completedFuture(Json.array(all.values().stream().limit(limit).map(NodeMethods::show)));
  }

  /** Whether some channel has neither gas nor a watchtower to secure its locks. */
  private boolean trustsPayers(Chain chain) {
    return !node.services().local().hub()
        && !chain.view().hasGas()
        && node.channels().directory().all().stream()
            .anyMatch(
                entry ->
                    entry.mayBeOpen()
                        && entry.row().chainId() == chain.config().ledger().chainId()
                        && !node.services().directory().isGuarded(entry.row().id()));
  }

  private JsonNode show(Chain chain) {
    ChainStatus status = chain.status();
    ObjectNode json =
        Json.object()
            .put("chainId", chain.config().ledger().chainId())
            .put("ledger", chain.config().ledger().contract().toString())
            .put("headBlock", status.headBlock())
            .put("confirmedBlock", status.confirmedBlock())
            .put("confirmations", chain.config().confirmations())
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
