package io.sluice.hub.stream;

import io.sluice.hub.time.Faults;
import io.sluice.persistence.history.StreamTable;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.ConsumerCount;
import io.sluice.protocol.stream.ConsumerRules;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Asks providers for streams, and answers consumers. */
final class StreamOpenings {
  static final int MAX_UNSETTLED = 10_000;

  /**
   * Opening is free, so this is all that strangers can have a provider store for an offer in an
   * hour.
   */
  static final int MAX_NEVER_PAID = 1_000;

  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final Duration REPEAT_AFTER = Duration.ofSeconds(1);

  private final StreamServices node;
  private final IntSupplier unsettled;
  private final SecureRandom random = new SecureRandom();
  private final Map<StreamId, Question> asked = new ConcurrentHashMap<>();

  private record Question(Address provider, CompletableFuture<Void> accepted) {}

  StreamOpenings(StreamServices node, IntSupplier unsettled) {
    this.node = node;
    this.unsettled = unsettled;
  }

  CompletableFuture<StreamState> ask(
      StreamOffer offer,
      SpendLimits limits,
      BiConsumer<Handle, StreamId> alongside,
      Consumer<StreamState> adopt) {
    OfferTerms terms = offer.terms();
    Address self = node.signer().address();
    node.chains().asset(terms.asset());
    offer.requireCurrent(node.now());
    // What others open must not use up the room for the node's own.
    requireRoom(2 * MAX_UNSETTLED);
    if (terms.provider().equals(self)) {
      throw Reason.INVALID_OFFER.exception("the offer is this node's own");
    }
    return node.messenger()
        .keys()
        .find(node.providerOf(terms))
        .thenCompose(key -> ask(offer, key, limits, alongside, adopt));
  }

  /**
   * The consumer's clock starts with its first request, so that it is never behind the provider's.
   */
  private CompletableFuture<StreamState> ask(
      StreamOffer offer,
      SealingKey key,
      SpendLimits limits,
      BiConsumer<Handle, StreamId> alongside,
      Consumer<StreamState> adopt) {
    OfferTerms terms = offer.terms();
    Bytes32 nonce = Bytes32.random(random);
    StreamId id = StreamId.of(node.signer().address(), nonce);
    StreamState state =
        StreamState.opened(
            new Agreement(id, offer, node.providerOf(terms), key, node.now(), limits), Amount.ZERO);
    CompletableFuture<Void> accepted = new CompletableFuture<>();
    asked.put(state.id(), new Question(terms.provider(), accepted));
    StreamMessage.Open open =
        new StreamMessage.Open(
            nonce, offer.text(), ConsumerRules.ceiling(state), limits.leewayBytes());
    request(accepted, state.agreement(), open);
    node.scheduler()
        .repeatUntil(accepted, REPEAT_AFTER, () -> request(accepted, state.agreement(), open));
    return node.scheduler()
        .failAfter(PATIENCE, accepted)
        .exceptionally(
            error -> {
              throw RefusedException.in(error)
                  .orElseGet(
                      () ->
                          Reason.PEER_UNREACHABLE.exception(
                              "the provider " + terms.provider() + " did not answer"));
            })
        .thenCompose(
            yes ->
                node.database()
                    .write(
                        handle -> {
                          alongside.accept(handle, state.id());
                          return node.rows(handle).save(state);
                        }))
        .thenApply(
            stored -> {
              adopt.accept(stored);
              return stored;
            })
        .whenComplete((opened, error) -> asked.remove(state.id()));
  }

  /** False unless we are opening this stream with this node. No failure is an acceptance. */
  boolean onAnswer(Contact from, StreamId id, @Nullable Failure failure) {
    Question question = asked.get(id);
    if (question == null || !question.provider().equals(from.node())) {
      return false;
    }
    if (failure == null) {
      question.accepted().complete(null);
    } else {
      question.accepted().completeExceptionally(new RefusedException(failure.at(from.node())));
    }
    return true;
  }

  void onOpen(
      Contact from,
      @Nullable SealingKey key,
      StreamMessage.Open open,
      Consumer<StreamState> adopt) {
    StreamId id = StreamId.of(from.node(), open.nonce());
    node.local()
        .background()
        .watch(
            "answering a request for a stream",
            CompletableFuture.completedFuture(open.offer())
                .thenApply(this::ownOffer)
                .thenCompose(
                    offer ->
                        store(
                            StreamState.opened(
                                    new Agreement(id, offer, from, key, node.now(), null),
                                    open.ceiling())
                                .withConsumer(new ConsumerCount(0, open.leewayBytes()))))
                .thenAcceptAsync(adopt, node.scheduler())
                .exceptionallyCompose(
                    error ->
                        node.send(
                            from,
                            key,
                            new StreamMessage.Refusal(
                                id, Faults.forPeer(error, "the provider cannot open the stream")))),
            Reason.NO_ROUTE);
  }

  private StreamOffer ownOffer(String text) {
    StreamOffer offer = StreamOffer.parse(text);
    if (!offer.terms().provider().equals(node.signer().address())) {
      throw Reason.INVALID_OFFER.exception("the offer is another node's");
    }
    node.chains().asset(offer.terms().asset());
    offer.requireCurrent(node.now());
    requireRoom(MAX_UNSETTLED);
    return offer;
  }

  /** It looks before it writes, so that a refusal costs no write. */
  private CompletableFuture<StreamState> store(StreamState state) {
    return node.database()
        .read(handle -> admit(handle, state))
        .thenCompose(
            unknown ->
                node.database()
                    .write(
                        handle ->
                            admit(handle, state).orElseGet(() -> node.rows(handle).save(state))));
  }

  /** Gives the stream if it is stored already. */
  private static Optional<StreamState> admit(Handle handle, StreamState state) {
    Optional<StreamState> earlier = StreamTable.find(handle, state.id());
    if (earlier.filter(StreamState::isSettled).isPresent()) {
      throw Reason.CANCELLED.exception("the stream has ended");
    }
    if (earlier.isEmpty()
        && StreamTable.neverPaid(
                handle, state.terms(), state.agreement().openedAt().minus(Duration.ofHours(1)))
            >= MAX_NEVER_PAID) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "too many streams on this offer have lately paid nothing: ask for a new offer");
    }
    return earlier;
  }

  private void requireRoom(int limit) {
    if (unsettled.getAsInt() >= limit) {
      throw Reason.BUSY.exception("the node has reached its limit of " + limit + " streams");
    }
  }

  private void request(
      CompletableFuture<Void> accepted, Agreement wanted, StreamMessage.Open open) {
    node.send(node.providerOf(wanted.offer().terms()), wanted.peerKey(), open)
        .exceptionally(
            error -> {
              accepted.completeExceptionally(error);
              return null;
            });
  }
}
