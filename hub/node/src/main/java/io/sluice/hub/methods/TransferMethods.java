package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.channel.CreateTransfer;
import io.sluice.api.channel.CreatedTransfer;
import io.sluice.api.channel.ResolveTransfer;
import io.sluice.api.channel.ResolvedTransfer;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.LockMeta;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.ChannelViews;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Bare hashlock transfers, which stay open until the payee resolves them or they expire. */
public record TransferMethods(
    Chains chains,
    Channels channels,
    Planner planner,
    Payments payments,
    Gossip gossip,
    Predicate<Address> isConnected)
    implements Methods {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final SecureRandom RANDOM = new SecureRandom();

  public CompletableFuture<CreatedTransfer> create(CreateTransfer request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(channel -> start(request, channel))
        .thenCompose(this::onceLocked);
  }

  public CompletableFuture<ResolvedTransfer> resolve(ResolveTransfer request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(
            channel ->
                resolveIn(channel, request.transferId(), request.transferResolver().preImage()))
        .thenApply(
            state -> new ResolvedTransfer(ChannelViews.of(state, chains), request.transferId()));
  }

  /** A repeat needs no route, as the first call's lock may have taken the last of its funds. */
  private CompletableFuture<PaymentRecord> start(CreateTransfer request, ChannelState channel) {
    if (!request.type().equals(CreateTransfer.HASHLOCK)) {
      throw Errors.invalid("type or conditionType", "the only type is " + CreateTransfer.HASHLOCK);
    }
    Asset from = Parameters.asset(chains, chains.get(channel.params().ledger()), request.assetId());
    LockHash hash = request.details().lockHash();
    ObjectNode given = requireNonNullElse(request.meta(), Json.object());
    String meta = withRoutingId(given);
    // Only the caller's own metadata is sealed. So a payee with no sealing key can be paid without.
    boolean confidential = !given.isEmpty();
    PaymentId id = Parameters.paymentId(request);
    return new TransferTarget(chains, gossip)
        .of(request, channel, from)
        .thenCompose(
            route ->
                payments
                    .findSent(id)
                    .thenCompose(
                        found ->
                            found
                                .filter(earlier -> isSame(earlier, channel.id(), route, hash))
                                .map(CompletableFuture::completedFuture)
                                .orElseGet(
                                    () ->
                                        planner
                                            .transfer(id, route, hash, meta, confidential)
                                            .thenCompose(payments::start))));
  }

  private static boolean isSame(
      PaymentRecord earlier, ChannelId channel, RouteRequest route, LockHash hash) {
    return earlier.kind() == PaymentRecord.Kind.TRANSFER
        && earlier.channel().equals(channel)
        && earlier.counterparty().equals(route.payee().node())
        && earlier.asset().equals(route.payee().asset().token())
        && earlier.amount().equals(route.amount())
        && Objects.requireNonNull(earlier.lock()).hash().equals(hash);
  }

  /** Answers when the lock is co-signed. One that has failed by then is an error. */
  private CompletableFuture<CreatedTransfer> onceLocked(PaymentRecord payment) {
    return Faults.afterStart(
            "payment " + payment.id(),
            channels.await(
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
                    .map(intent -> completedFuture(lockIdOf(intent, payment)))
                    .orElseGet(
                        () ->
                            payments.await(payment, PATIENCE).thenApply(TransferMethods::lockIdOf))
                    .thenApply(
                        lockId ->
                            new CreatedTransfer(
                                ChannelViews.of(state, chains),
                                TransferId.of(state.id(), state.self(), lockId),
                                Objects.requireNonNull(
                                    Objects.requireNonNull(payment.lock()).routingId()))));
  }

  private CompletableFuture<ChannelState> resolveIn(
      ChannelState channel, TransferId id, Secret preImage) {
    boolean cancels = preImage.value().equals(Bytes32.ZERO);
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
    return channels
        .ask(channel.id(), new Input.ResolveTransfer(lockId, cancels ? null : preImage))
        .thenCompose(
            asked ->
                // With the payer away there is nothing to wait for.
                Faults.afterStart(
                    "resolving the transfer",
                    channels.await(
                        channel.id(),
                        state -> hasEnded(state, lockId) || !isConnected.test(state.counterparty()),
                        PATIENCE)))
        .thenCompose(state -> cancels ? completedFuture(state) : requirePaid(state, id, lockId));
  }

  /** A caller takes success to mean that it is paid, and handing out the secret is not yet that. */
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
    unrecordedEnds(state, lockId)
        .flatMap(ended -> Stream.ofNullable(ended.failure()))
        .forEach(Failure::raise);
    if (!hasEnded(state, lockId)) {
      return completedFuture(state);
    }
    return Faults.afterStart("resolving the transfer", payments.get(new PaymentId(id.toString())))
        .thenApply(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              return state;
            });
  }

  /** Whether the lock is gone from the half, and is in the history. */
  private static boolean hasEnded(ChannelState state, long lockId) {
    return state.incoming().find(lockId).isEmpty()
        && unrecordedEnds(state, lockId).findAny().isEmpty();
  }

  private static Stream<Report.LockEnded> unrecordedEnds(ChannelState state, long lockId) {
    return state.reports().waiting().values().stream()
        .filter(Report.LockEnded.class::isInstance)
        .map(Report.LockEnded.class::cast)
        .filter(ended -> ended.lock().id() == lockId);
  }

  private static long lockIdOf(PaymentRecord payment) {
    Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
    if (payment.isPending()) {
      throw stillPending(payment);
    }
    return payment.result().lockId();
  }

  private static long lockIdOf(Intent intent, PaymentRecord payment) {
    if (intent.stage() != Intent.Stage.LOCKED) {
      throw stillPending(payment);
    }
    return intent.id();
  }

  private static RefusedException stillPending(PaymentRecord payment) {
    return Reason.TIMED_OUT.exception(
        "the transfer's outcome is not known yet: follow it as payment " + payment.id());
  }

  /** The text of the caller's metadata, with a new routing id if it names none. */
  private static String withRoutingId(ObjectNode given) {
    ObjectNode meta = given.deepCopy();
    if (!meta.hasNonNull(LockMeta.ROUTING_ID)) {
      meta.put(LockMeta.ROUTING_ID, Bytes32.random(RANDOM).toString());
    }
    String id = meta.get(LockMeta.ROUTING_ID).textValue();
    if (id == null) {
      throw Errors.invalid("meta.routingId", "expected a string");
    } else if (id.length() > LockMeta.MAX_ROUTING_ID_CHARACTERS) {
      throw Errors.invalid(
          "meta.routingId", "at most " + LockMeta.MAX_ROUTING_ID_CHARACTERS + " characters");
    }
    byte[] bytes = meta.toString().getBytes(StandardCharsets.UTF_8);
    if (bytes.length > LockNote.MAX_META_BYTES) {
      throw Errors.invalid(
          "meta", "at most " + LockNote.MAX_META_BYTES + " bytes of JSON, the routing id included");
    }
    String text = new String(bytes, StandardCharsets.UTF_8);
    if (LockMeta.routingIdOf(text) == null) {
      throw Errors.invalid("meta", "at most " + Json.MAX_DEPTH + " levels deep");
    }
    return text;
  }
}
