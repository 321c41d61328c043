package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.CHANNEL_FIELDS;
import static io.sluice.hub.methods.Shapes.IGNORED;
import static io.sluice.hub.methods.Shapes.NUMBER;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.TRANSFER;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.Meta;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Bare hashlock transfers, which stay open until the payee resolves them or they expire. */
record TransferMethods(Api.Backend node) {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String HASHLOCK = "HashlockTransfer";
  private static final Schema WITH_ID = CHANNEL_FIELDS.with("transferId", WORD);
  private static final Schema CREATION =
      ONE_CHANNEL
          .with("type? conditionType?", Schema.matching(HASHLOCK))
          .with("amount maxFee? maxAmount?", AMOUNT)
          .with("assetId recipientAssetId?", ADDRESS)
          .with("details", OBJECT.with("lockHash", WORD).with("expiry?", NUMBER))
          .with("recipient? paymentId?", TEXT)
          .with("recipientChainId? timeout?", NUMBER)
          .with("meta?", OBJECT);

  static final List<RpcMethod<TransferMethods>> ALL =
      List.of(
          Spec.of("chan_createTransfer", "Sends a bare hashlock, and answers once it is co-signed.")
              .takes(CREATION)
              .gives(WITH_ID.with("routingId", TEXT))
              .by(
                  (it, params) ->
                      it.node.channelOf(params).thenCompose(channel -> it.create(params, channel))),
          Spec.of(
                  "chan_resolveTransfer",
                  "Collects a bare transfer. A pre-image of zeros cancels it.")
              .takes(
                  ONE_CHANNEL
                      .with("transferId", WORD)
                      .with("transferResolver? details?", OBJECT.with("preImage", WORD))
                      .with("meta? type? conditionType?", IGNORED))
              .gives(WITH_ID)
              .by(
                  (it, params) ->
                      it.node
                          .channelOf(params)
                          .thenCompose(channel -> it.resolve(params, channel))),
          Spec.of("chan_getActiveTransfers", "Lists a channel's open locks.", Scope.READ)
              .takes(ONE_CHANNEL)
              .gives(TRANSFER.list())
              .by(
                  (it, params) ->
                      it.node
                          .channelOf(params)
                          .thenCompose(new OpenTransfers(it.node)::in)
                          .thenApply(open -> Json.array(open.stream()))),
          Spec.of(
                  "chan_getTransferStateByRoutingId",
                  "Shows a transfer, open or ended.",
                  Scope.READ)
              .takes(OBJECT.with("routingId", TEXT).with("channelAddress?", WORD))
              .gives(TRANSFER)
              .by(TransferMethods::byRoutingId));

  private CompletableFuture<JsonNode> create(Params params, ChannelState channel) {
    if (!params.string("type|conditionType").equals(HASHLOCK)) {
      throw params.invalid("type|conditionType", "the only type is " + HASHLOCK);
    }
    Asset from = node.assetOf(params, node.chainOf(channel));
    LockHash hash = params.object("details").parse("lockHash", LockHash::parse);
    String meta = metaOf(params);
    // A routing id that the node draws says nothing, and lets a payee with no key be paid.
    boolean confidential =
        params.optionalJson("meta").filter(given -> !given.isEmpty()).isPresent();
    PaymentId id = Inputs.paymentId(params);
    TransferTarget wish = new TransferTarget(node, params, channel, from);
    return wish.recipientAsset()
        .thenCompose(to -> startOrFind(id, channel.id(), wish.in(to), hash, meta, confidential))
        .thenCompose(
            payment ->
                onceLocked(payment)
                    .thenApply(
                        json ->
                            json.put(
                                "routingId", Objects.requireNonNull(payment.lock()).routingId())));
  }

  /** A repeat needs no route, as the first call's lock may have taken the last of its funds. */
  private CompletableFuture<PaymentRow> startOrFind(
      PaymentId id,
      ChannelId channel,
      RouteRequest wish,
      LockHash hash,
      String meta,
      boolean confidential) {
    Predicate<PaymentRow> isSame =
        earlier ->
            earlier.kind() == PaymentRow.Kind.TRANSFER
                && earlier.channel().equals(channel)
                && earlier.counterparty().equals(wish.payee().node())
                && earlier.asset().equals(wish.payee().asset().token())
                && earlier.amount().equals(wish.amount())
                && Objects.requireNonNull(earlier.lock()).hash().equals(hash);
    return node.payments()
        .find(id, PaymentRow.Direction.SENT)
        .thenCompose(
            found ->
                found
                    .filter(isSame)
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(
                        () ->
                            node.planner()
                                .transfer(id, wish, hash, meta, confidential)
                                .thenCompose(node.payments()::start)));
  }

  /** Answers when the lock is co-signed. One that has failed by then is an error. */
  private CompletableFuture<ObjectNode> onceLocked(PaymentRow payment) {
    return Faults.afterStart(
            "payment " + payment.id(),
            node.channels()
                .await(
                    payment.channel(),
                    state ->
                        state
                            .intentOf(payment.id())
                            .filter(intent -> intent.stage() != Intent.Stage.LOCKED)
                            .isEmpty(),
                    PATIENCE))
        .thenCompose(
            state ->
                state
                    .intentOf(payment.id())
                    .map(intent -> CompletableFuture.completedFuture(lockIdOf(intent, payment)))
                    .orElseGet(
                        () ->
                            node.payments()
                                .await(payment, PATIENCE)
                                .thenApply(TransferMethods::lockIdOf))
                    .thenApply(
                        lockId ->
                            withTransferId(
                                state, TransferId.of(state.id(), state.self(), lockId))));
  }

  private CompletableFuture<JsonNode> resolve(Params params, ChannelState channel) {
    TransferId id = new TransferId(params.bytes32("transferId"));
    Bytes32 preImage = params.object("transferResolver|details").bytes32("preImage");
    long lockId =
        channel.incoming().locks().keySet().stream()
            .filter(
                candidate ->
                    TransferId.of(channel.id(), channel.counterparty(), candidate).equals(id))
            .findFirst()
            .orElseThrow(
                () ->
                    Reason.UNKNOWN_TRANSFER.exception(
                        "the channel has no open transfer " + id + " to this node"));
    return node.channels()
        .ask(
            channel.id(),
            new Input.ResolveTransfer(
                lockId, preImage.equals(Bytes32.ZERO) ? null : new Secret(preImage)))
        .thenCompose(
            asked ->
                // With the payer away there is nothing to wait for.
                Faults.afterStart(
                    "resolving the transfer",
                    node.channels()
                        .await(
                            channel.id(),
                            state ->
                                hasEnded(state, lockId)
                                    || !node.services()
                                        .local()
                                        .bus()
                                        .isConnected(state.counterparty()),
                            PATIENCE)))
        .thenCompose(
            state ->
                preImage.equals(Bytes32.ZERO)
                    ? CompletableFuture.completedFuture(state)
                    : requirePaid(state, id, lockId))
        .thenApply(state -> withTransferId(state, id));
  }

  /** A caller takes success for payment, which a secret alone is not. */
  private CompletableFuture<ChannelState> requirePaid(
      ChannelState state, TransferId id, long lockId) {
    if (state
        .incoming()
        .find(lockId)
        .filter(open -> !(open.handling() instanceof Handling.Claimed))
        .isPresent()) {
      throw Reason.NOT_SETTLED.exception(
          "the secret is out, but this node cannot secure the transfer, and its payer has yet to settle it: see pay_get with its id");
    }
    state.reports().waiting().values().stream()
        .flatMap(
            report ->
                report instanceof Report.LockEnded ended && ended.lock().id() == lockId
                    ? Stream.ofNullable(ended.failure())
                    : Stream.empty())
        .forEach(Failure::raise);
    if (!hasEnded(state, lockId)) {
      return CompletableFuture.completedFuture(state);
    }
    return Faults.afterStart(
            "resolving the transfer", node.payments().get(new PaymentId(id.toString())))
        .thenApply(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              return state;
            });
  }

  private CompletableFuture<JsonNode> byRoutingId(Params params) {
    String routingId = params.string(Meta.ROUTING_ID);
    Optional<ChannelId> only = params.optionalChannelId("channelAddress");
    List<ChannelId> withLocks =
        only.map(List::of)
            .orElseGet(
                () ->
                    node.channels().directory().all().stream()
                        .filter(ChannelDirectory.Entry::hasLocks)
                        .map(entry -> entry.row().id())
                        .toList());
    return Json.allOf(
            withLocks.stream()
                .map(id -> node.channels().state(id).thenCompose(new OpenTransfers(node)::in))
                .toList())
        .thenCompose(
            open ->
                open.stream()
                    .flatMap(List::stream)
                    .filter(
                        transfer -> routingId.equals(transfer.path(Meta.ROUTING_ID).textValue()))
                    .findFirst()
                    .map(CompletableFuture::<JsonNode>completedFuture)
                    .orElseGet(() -> ended(routingId, only)));
  }

  private CompletableFuture<JsonNode> ended(String routingId, Optional<ChannelId> only) {
    return node.payments()
        .withRoutingId(routingId)
        .thenApply(
            found ->
                found.stream()
                    .filter(payment -> only.map(payment.channel()::equals).orElse(true))
                    .findFirst()
                    .orElseThrow(() -> unknown(routingId)))
        // A lock leaves its channel a moment before the history has its outcome.
        .thenCompose(payment -> node.payments().await(payment, Duration.ofSeconds(5)))
        .thenCompose(
            payment -> {
              if (payment.isPending()) {
                throw unknown(routingId);
              }
              return node.channels()
                  .state(payment.channel())
                  .thenApply(
                      state ->
                          TransferJson.ended(
                              state, payment, Objects.requireNonNull(payment.lock())));
            });
  }

  private ObjectNode withTransferId(ChannelState state, TransferId id) {
    return node.show(state).put("transferId", id.toString());
  }

  /** Gone from the half, and in the history. */
  private static boolean hasEnded(ChannelState state, long lockId) {
    return state.incoming().find(lockId).isEmpty()
        && state.reports().waiting().values().stream()
            .noneMatch(
                report -> report instanceof Report.LockEnded ended && ended.lock().id() == lockId);
  }

  private static long lockIdOf(PaymentRow payment) {
    Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
    if (payment.isPending()) {
      throw stillPending(payment);
    }
    return payment.result().lockId();
  }

  private static long lockIdOf(Intent intent, PaymentRow payment) {
    if (intent.stage() != Intent.Stage.LOCKED) {
      throw stillPending(payment);
    }
    return intent.id();
  }

  private static RefusedException stillPending(PaymentRow payment) {
    return Reason.TIMED_OUT.exception(
        "the transfer's outcome is not known yet: follow it as payment " + payment.id());
  }

  private static RefusedException unknown(String routingId) {
    return Reason.UNKNOWN_TRANSFER.exception(
        "the node has no transfer with the routing id " + routingId);
  }

  /** The caller's metadata, with a new routing id if it names none. */
  private static String metaOf(Params params) {
    Optional<String> given =
        params.optionalObject("meta").flatMap(meta -> meta.optionalString(Meta.ROUTING_ID));
    if (given.filter(id -> id.length() > Meta.MAX_ROUTING_ID_CHARACTERS).isPresent()) {
      throw params.invalid(
          "meta.routingId", "at most " + Meta.MAX_ROUTING_ID_CHARACTERS + " characters");
    }
    ObjectNode meta =
        params
            .optionalJson("meta")
            .map(json -> ((ObjectNode) json).deepCopy())
            .orElseGet(Json::object);
    byte[] bytes =
        meta.put(Meta.ROUTING_ID, given.orElseGet(Inputs::randomId))
            .toString()
            .getBytes(StandardCharsets.UTF_8);
    if (bytes.length > LockNote.MAX_META_BYTES) {
      throw params.invalid(
          "meta", "at most " + LockNote.MAX_META_BYTES + " bytes of JSON, the routing id included");
    }
    return new String(bytes, StandardCharsets.UTF_8);
  }
}
