package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.BOOLEAN;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.CHANNEL_FIELDS;
import static io.sluice.hub.methods.Shapes.FAILURE;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.PAYMENT_FIELDS;
import static io.sluice.hub.methods.Shapes.PAYOUTS;
import static io.sluice.hub.methods.Shapes.SECONDS;
import static io.sluice.hub.methods.Shapes.TRANSFER;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.json.Json;
import io.sluice.hub.view.PaymentJson;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiFunction;

/** One channel or payment in full, with what the contract says of it now. */
record InspectionMethods(Api.Backend node) {
  private static final Schema HOLDINGS =
      OBJECT
          .with("deposited withdrawn", AMOUNT.list().list())
          .with("disputeDeadline?", SECONDS)
          .with("versions?", TEXT.list())
          .with("concluded", BOOLEAN)
          .with("payouts", PAYOUTS)
          .named("Holdings");
  private static final Schema REVEAL = OBJECT.with("confirmedTime revealedAt?", SECONDS);

  static final List<RpcMethod<InspectionMethods>> ALL =
      List.of(
          Spec.of(
                  "chan_inspect",
                  "Shows a channel's ledger entries as the node has them, and as the contract does.",
                  Scope.READ)
              .takes(ONE_CHANNEL)
              .gives(
                  CHANNEL_FIELDS
                      .with("transfers", TRANSFER.list())
                      .with("paid", AMOUNT.list().list())
                      .with("node chain?", HOLDINGS)
                      .with("chainFailure?", FAILURE))
              .by(InspectionMethods::channel),
          Spec.of(
                  "pay_inspect",
                  "Shows a payment, and whether the contract has recorded its secret.",
                  Scope.READ)
              .takes(OBJECT.with("paymentId", TEXT))
              .gives(
                  PAYMENT_FIELDS
                      .with("expiry?", SECONDS)
                      .with("chain?", REVEAL)
                      .with("chainFailure?", FAILURE))
              .by(InspectionMethods::payment));

  private CompletableFuture<JsonNode> channel(Params params) {
    return node.channelOf(params)
        .thenCompose(
            state -> new OpenTransfers(node).in(state).thenCompose(open -> inspect(state, open)));
  }

  private CompletableFuture<JsonNode> inspect(ChannelState state, List<ObjectNode> open) {
    ObjectNode json = node.show(state);
    json.set("transfers", Json.array(open.stream()));
    json.set(
        "paid", pairs(state, (party, asset) -> state.halfOf(party).half().total(asset).paid()));
    json.set(
        "node",
        holdings(state, state.onChain())
            .set("versions", versions(state.aliceHalf().half(), state.bobHalf().half())));
    return withChain(
        json,
        node.chainOf(state)
            .readChannel(state.params())
            .thenApply(
                events -> {
                  OnChain read = OnChain.NOTHING;
                  for (ChainEvent event : events) {
                    read = read.after(event);
                  }
                  return holdings(state, read);
                }));
  }

  private CompletableFuture<JsonNode> payment(Params params) {
    return node.payments()
        .get(params.parse("paymentId", PaymentId::new))
        .thenCompose(
            payment -> {
              ObjectNode json = PaymentJson.of(payment);
              PaymentRow.LockTerms lock = payment.lock();
              if (lock == null) {
                return completedFuture(json);
              }
              json.put("expiry", seconds(lock.expiry()));
              long chainId = node.channels().directory().get(payment.channel()).row().chainId();
              return withChain(
                  json,
                  node.services()
                      .chains()
                      .get(chainId)
                      .readReveals(Set.of(lock.hash()))
                      .thenApply(
                          record -> {
                            ObjectNode reveal =
                                Json.object().put("confirmedTime", seconds(record.blockTime()));
                            record
                                .reveals()
                                .getOrDefault(lock.hash(), Optional.empty())
                                .ifPresent(
                                    found -> reveal.put("revealedAt", seconds(found.time())));
                            return reveal;
                          }));
            });
  }

  /** The node's own view matters most when the chain is out of reach. */
  private static CompletableFuture<JsonNode> withChain(
      ObjectNode json, CompletableFuture<ObjectNode> read) {
    return read.handle(
        (chain, error) ->
            error == null
                ? json.set("chain", chain)
                : json.set(
                    "chainFailure",
                    PaymentJson.of(
                        RefusedException.in(error)
                            .orElseThrow(() -> new CompletionException(error))
                            .failure())));
  }

  private ObjectNode holdings(ChannelState state, OnChain view) {
    ObjectNode json = Json.object().put("concluded", view.concluded());
    json.set("deposited", pairs(state, view::deposited));
    json.set("withdrawn", pairs(state, view::withdrawn));
    json.set("payouts", ChannelJson.payouts(state.params(), view));
    Optional.ofNullable(view.dispute())
        .ifPresent(
            dispute ->
                json.put("disputeDeadline", seconds(dispute.deadline()))
                    .set("versions", versions(dispute.aliceHalf(), dispute.bobHalf())));
    return json;
  }

  private JsonNode pairs(ChannelState state, BiFunction<Address, Address, Amount> ofPartyAndAsset) {
    List<Address> parties = List.of(state.params().alice().signer(), state.params().bob().signer());
    return Json.array(
        node.chainOf(state).config().assets().stream()
            .map(
                asset ->
                    Json.texts(
                        parties.stream()
                            .map(party -> ofPartyAndAsset.apply(party, asset.token()))
                            .toList())));
  }

  private static JsonNode versions(Half alice, Half bob) {
    return Json.texts(List.of(alice.version(), bob.version()));
  }

  private static String seconds(Instant time) {
    return Long.toString(time.getEpochSecond());
  }
}
