package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.TransferInfo;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.peer.SealingKeys;
import io.sluice.hub.time.Futures;
import io.sluice.hub.view.TransferViews;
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
public record OpenTransfers(Payments payments, SealingKeys keys) {
  /** Those of both co-signed halves. Seals are opened away from the channels' threads. */
  CompletableFuture<List<TransferInfo>> in(ChannelState state) {
    List<CompletableFuture<TransferInfo>> sent =
        state.outgoing().intents().all().stream()
            .filter(intent -> intent.stage() == Intent.Stage.LOCKED)
            .map(intent -> sent(state, intent))
            .toList();
    return Futures.all(sent)
        .thenApplyAsync(
            shown ->
                Stream.concat(
                        shown.stream(),
                        state.incoming().locks().values().stream()
                            .map(incoming -> received(state, incoming)))
                    .toList());
  }

  /** A payer cannot open its own seal, but its history has the text. */
  private CompletableFuture<TransferInfo> sent(ChannelState state, Intent intent) {
    Operation.AddLock add = (Operation.AddLock) intent.spend();
    CompletableFuture<String> meta =
        SealedMeta.isIn(add.note())
            ? intent
                .origin()
                .paymentId()
                .map(payments::get)
                .map(row -> row.thenApply(payment -> Objects.requireNonNull(payment.lock()).meta()))
                .orElse(completedFuture(""))
            : completedFuture(add.note().meta());
    return meta.thenApply(text -> TransferViews.sent(state, add, text));
  }

  private TransferInfo received(ChannelState state, IncomingLock incoming) {
    return TransferViews.received(
        state, incoming, SealedMeta.readBy(keys.own(), incoming.lock().hash(), incoming.note()));
  }
}
