package io.sluice.hub.methods;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.SealedMeta;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A channel's open locks, each with the metadata that this node can read. */
record OpenTransfers(Api.Backend node) {
  /** Those of both co-signed halves. Seals are opened away from the channels' threads. */
  CompletableFuture<List<ObjectNode>> in(ChannelState state) {
    List<CompletableFuture<ObjectNode>> sent =
        state.outgoing().intents().all().stream()
            .filter(intent -> intent.stage() == Intent.Stage.LOCKED)
            .map(intent -> sent(state, intent))
            .toList();
    return Json.allOf(sent)
        .thenApplyAsync(
            shown ->
                Stream.concat(
                        shown.stream(),
                        state.incoming().locks().values().stream()
                            .map(incoming -> received(state, incoming)))
                    .toList());
  }

  /** A payer cannot open its own seal, but its history has the text. */
  private CompletableFuture<ObjectNode> sent(ChannelState state, Intent intent) {
    Operation.AddLock add = (Operation.AddLock) intent.spend();
    CompletableFuture<String> meta =
        SealedMeta.isIn(add.note())
            ? intent
                .origin()
                .paymentId()
                .map(node.payments()::get)
                .map(row -> row.thenApply(payment -> Objects.requireNonNull(payment.lock()).meta()))
                .orElse(CompletableFuture.completedFuture(""))
            : CompletableFuture.completedFuture(add.note().meta());
    return meta.thenApply(text -> TransferJson.sent(state, add, text));
  }

  private ObjectNode received(ChannelState state, IncomingLock incoming) {
    return TransferJson.received(
        state,
        incoming,
        SealedMeta.readBy(node.messenger().keys().own(), incoming.lock().hash(), incoming.note()));
  }
}
