package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.FAILURE;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.PEER;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.view.PaymentJson;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.PeerAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Backups, and the watchtowers that guard the node's channels. */
record SafeguardMethods(Api.Backend node) {
  private static final Schema GUARD =
      ONE_CHANNEL
          .with("watchtower", ADDRESS)
          .with("upToDate", BOOLEAN)
          .with("failure?", FAILURE)
          .named("Guard");

  static final List<RpcMethod<SafeguardMethods>> ALL =
      List.of(
          Spec.of("backup_create", "Writes an encrypted copy of the embedded database.")
              .takes(OBJECT.with("directory?", TEXT))
              .gives(OBJECT.with("file", TEXT))
              .by(SafeguardMethods::backUp),
          Spec.of(
                  "watchtower_guard",
                  "Hands a channel to a watchtower. The first also gets all others.")
              .takes(ONE_CHANNEL.with("watchtower", PEER))
              .gives(GUARD)
              .by(
                  (it, params) ->
                      it.node.channelOf(params).thenCompose(channel -> it.guard(params, channel))),
          Spec.of("watchtower_release", "Takes a channel back from its watchtower.")
              .takes(ONE_CHANNEL)
              .gives(ONE_CHANNEL)
              .by(SafeguardMethods::release),
          Spec.of("watchtower_list", "Lists the channels that have a watchtower.", Scope.READ)
              .takes(OBJECT.with("check?", BOOLEAN))
              .gives(GUARD.list())
              .by(SafeguardMethods::list));

  private CompletableFuture<JsonNode> list(Params params) {
    CompletableFuture<?> checked =
        params.optionalBool("check").orElse(false) ? node.guards().check() : completedFuture(null);
    return checked.thenApply(
        done -> Json.array(node.towers().all().stream().map(SafeguardMethods::show)));
  }

  private CompletableFuture<JsonNode> backUp(Params params) {
    return node.backups()
        .save(params.optional("directory", Path::of).orElse(null))
        .thenApply(file -> Json.object().put("file", file.toString()));
  }

  private CompletableFuture<JsonNode> guard(Params params, ChannelState channel) {
    PeerAddress tower = params.parse("watchtower", PeerAddress::parse);
    return node.towers().guard(channel, tower).thenApply(SafeguardMethods::show);
  }

  private CompletableFuture<JsonNode> release(Params params) {
    ChannelId channel = params.channelId("channelAddress");
    return node.towers()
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
