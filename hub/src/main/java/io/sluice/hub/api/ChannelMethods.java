package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.PeerAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Opens, shows and ends channels. */
record ChannelMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("chan_setup", this::setup),
        new RpcMethod(
            "chan_getChannelState", params -> node.channelOf(params).thenApply(node::show)),
        new RpcMethod("chan_getChannelStateByParticipants", this::byParticipants),
        new RpcMethod("chan_getChannelStates", this::page),
        new RpcMethod("chan_close", params -> command(params, Input.Command.CLOSE)),
        new RpcMethod("chan_dispute", params -> command(params, Input.Command.DISPUTE)),
        new RpcMethod(
            "chan_resume",
            params ->
                command(
                    params,
                    params.optionalBool("close").orElse(false)
                        ? Input.Command.RESUME_TO_CLOSE
                        : Input.Command.RESUME)));
  }

  private CompletableFuture<JsonNode> setup(Params params) {
    String name = "counterpartyIdentifier";
    PeerAddress dial =
        params.string(name).contains("@") ? params.parse(name, PeerAddress::parse) : null;
    Address peer = dial == null ? params.address(name) : dial.node();
    ChainConfig chain = node.chainOf(params).config();
    Duration timeout = Inputs.seconds(params, "timeout", 0).orElse(null);
    Address payout = params.optionalAddress("payoutAddress").orElse(null);
    CompletableFuture<?> connected =
        dial == null ? CompletableFuture.completedFuture(peer) : node.peers().connect(dial);
    return connected
        .thenCompose(done -> node.openings().propose(peer, chain, timeout, payout))
        .thenApply(node::show);
  }

  /**
   * The newest channel between the two that is not closed, or else the newest. Either may be named
   * first.
   */
  private CompletableFuture<JsonNode> byParticipants(Params params) {
    Address alice = params.address("alice");
    Address bob = params.address("bob");
    long chainId = node.chainOf(params).config().ledger().chainId();
    Address self = node.services().signer().address();
    List<ChannelDirectory.Entry> shared =
        alice.equals(self) || bob.equals(self)
            ? node.channels().directory().with(alice.equals(self) ? bob : alice)
            : List.of();
    ChannelRow row =
        shared.stream()
            .map(ChannelDirectory.Entry::row)
            .filter(candidate -> candidate.chainId() == chainId)
            .reduce((older, newer) -> newer.closed() && !older.closed() ? older : newer)
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_CHANNEL.exception(
                        "the node has no channel between "
                            + alice
                            + " and "
                            + bob
                            + " on chain "
                            + chainId));
    return node.channels().state(row.id()).thenApply(node::show);
  }

  private CompletableFuture<JsonNode> page(Params params) {
    List<ChannelId> ids =
        node.channels()
            .directory()
            .page(params.optionalChannelId("after").orElse(null), Inputs.limit(params));
    return Json.allOf(ids.stream().map(node.channels()::state).toList())
        .thenApply(states -> Json.array(states.stream().map(node::show)));
  }

  private CompletableFuture<JsonNode> command(Params params, Input.Command command) {
    return node.channels().ask(params.channelId("channelAddress"), command).thenApply(node::show);
  }
}
