package io.sluice.hub.peer;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.wire.bus.Feature;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Puts a peer's questions to its hub, and takes those of others to what answers them. */
public final class GaslessQuestions {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int MAX_OPEN_PER_PEER = 32;

  private final LocalNode local;
  private final Answerer answerer;
  private final PendingRequests<GaslessMessage.Question, GaslessMessage.GaslessAnswer> asked;
  private final Map<Address, Integer> openByPeer = new ConcurrentHashMap<>();
  private final List<Consumer<Address>> onConnected = new CopyOnWriteArrayList<>();

  /** A hub's side. It gives a fee, or fails with what the peer is to hear. */
  public interface Answerer {
    CompletableFuture<Amount> answer(Address peer, GaslessMessage.Question question);
  }

  public GaslessQuestions(LocalNode local, Answerer answerer) {
    this.local = local;
    this.answerer = answerer;
    this.asked = new PendingRequests<>(local);
  }

  /** Gives the answer's fee. {@code NO_GAS} says that the other node does not submit this. */
  public CompletableFuture<Amount> ask(Address hub, GaslessMessage.Question question) {
    if (local.bus().lacks(hub, Feature.GASLESS)) {
      return failedFuture(
          Reason.NO_GAS.exception("the hub runs an earlier release, which names no fees"));
    }
    return asked
        .askRepeatedly(hub, question, question, PATIENCE)
        .thenApply(
            answer -> {
              Failure failure = answer.failure();
              if (failure != null) {
                // No question changes anything by itself, whatever reason the hub gives.
                throw failure.reason().mayHaveHappened()
                    ? Reason.BUSY.exception(failure.detail())
                    : new RefusedException(failure);
              }
              return answer.fee();
            });
  }

  /** The listener must not block. */
  public void whenConnected(Consumer<Address> listener) {
    onConnected.add(listener);
  }

  void onConnected(Address peer) {
    onConnected.forEach(listener -> listener.accept(peer));
  }

  void onMessage(Address sender, GaslessMessage message) {
    if (message instanceof GaslessMessage.GaslessAnswer answer) {
      asked.answer(sender, answer.question(), answer);
    } else if (message instanceof GaslessMessage.Question question) {
      local.background().watch("answering a peer that has no gas", reply(sender, question));
    } else {
      throw MissingCase.of(GaslessMessage.class, message);
    }
  }

  void forget(Address peer) {
    asked.forget(peer);
  }

  private CompletableFuture<?> reply(Address peer, GaslessMessage.Question question) {
    CompletableFuture<Amount> fee =
        openByPeer.merge(peer, 1, Integer::sum) > MAX_OPEN_PER_PEER
            ? failedFuture(Reason.BUSY.exception("the hub has too many open questions of yours"))
            : completedFuture(question)
                .thenComposeAsync(same -> answerer.answer(peer, same), local.scheduler());
    return fee.handle(
        (named, error) -> {
          openByPeer.computeIfPresent(peer, (same, count) -> count == 1 ? null : count - 1);
          local.send(
              peer,
              error == null
                  ? new GaslessMessage.GaslessAnswer(question, named, null)
                  : new GaslessMessage.GaslessAnswer(question, Amount.ZERO, forPeer(error)));
          return question;
        });
  }

  /** A provider's failure may name its host, which is none of the peer's business. */
  private static Failure forPeer(Throwable error) {
    Failure failure = Faults.forPeer(error, "the hub cannot answer now");
    return failure.reason() == Reason.CHAIN_UNREACHABLE
        ? Reason.BUSY.because("the hub cannot reach the chain now")
        : failure;
  }
}
