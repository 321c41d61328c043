package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.hub.tower.Guards;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.PeerAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Backups, and the watchtowers that guard the node's channels. */
record SafeguardMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("backup_create", this::backUp),
        new RpcMethod(
            "watchtower_guard",
            params -> node.channelOf(params).thenCompose(channel -> guard(params, channel))),
        new RpcMethod("watchtower_release", this::release),
        new RpcMethod(
            "watchtower_list",
            params ->
                CompletableFuture.completedFuture(
                    Json.array(node.guards().all().stream().map(SafeguardMethods::show)))));
  }

  private CompletableFuture<JsonNode> backUp(Params params) {
    return node.backups()
        .save(params.optional("directory", Path::of).orElse(null))
        .thenApply(file -> Json.object().put("file", file.toString()));
  }

  private CompletableFuture<JsonNode> guard(Params params, ChannelState channel) {
    PeerAddress tower = params.parse("watchtower", PeerAddress::parse);
    return node.peers()
        .connect(tower)
        .thenCompose(connected -> node.guards().guard(channel, tower.node()))
        .thenApply(SafeguardMethods::show);
  }

  private CompletableFuture<JsonNode> release(Params params) {
    ChannelId channel = params.channelId("channelAddress");
    return node.guards()
        .release(channel)
        .thenApply(released -> Json.object().put("channelAddress", channel.toString()));
  }

  private static JsonNode show(Guards.Status status) {
    return PaymentJson.withFailure(
        Json.object()
            .put("channelAddress", status.channel().toString())
            .put("watchtower", status.tower().toString())
            .put("upToDate", status.upToDate()),
        status.failure());
  }
}
