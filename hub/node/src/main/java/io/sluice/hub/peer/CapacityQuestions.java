package io.sluice.hub.peer;

import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.message.CapacityMessage;
import io.sluice.protocol.message.CapacityMessage.CapacityAnswer;
import io.sluice.protocol.message.CapacityMessage.CapacityRequest;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Feature;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Asks hubs for capacity, and takes the requests of others to what answers them. */
public final class CapacityQuestions {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** A payer knows that its fee is paid a moment before the hub does. */
  private static final Backoff WHILE_BUSY =
      new Backoff(8, Duration.ofMillis(250), Duration.ofSeconds(4));

  private final LocalNode local;
  private final Seller seller;
  private final PendingRequests<CapacityRequest, CapacityAnswer> asked;

  /** One request of each is taken at a time. Its sender repeats any other. */
  private final Set<Address> beingAnswered = ConcurrentHashMap.newKeySet();

  /** A hub's side. It gives an invoice, or an empty text if it has begun. */
  public interface Seller {
    CompletableFuture<String> answer(Address peer, CapacityRequest request);
  }

  public CapacityQuestions(LocalNode local, Seller seller) {
    this.local = local;
    this.seller = seller;
    this.asked = new PendingRequests<>(local);
  }

  /** Gives what the hub's {@link Seller} gave. */
  public CompletableFuture<String> ask(Address hub, CapacityRequest request) {
    if (local.bus().lacks(hub, Feature.CAPACITY)) {
      throw Reason.NO_CAPACITY.exception(
          "the hub runs an earlier release, which takes no requests for capacity");
    }
    return local
        .scheduler()
        .retry(
            WHILE_BUSY,
            error ->
                RefusedException.in(error).filter(no -> no.reason() == Reason.BUSY).isPresent(),
            () -> askOnce(hub, request));
  }

  private CompletableFuture<String> askOnce(Address hub, CapacityRequest request) {
    return asked
        .askRepeatedly(hub, request, request, PATIENCE)
        .thenApply(
            answer -> {
              Optional.ofNullable(answer.failure()).ifPresent(failure -> failure.at(hub).raise());
              return answer.invoice();
            });
  }

  void onMessage(Address sender, CapacityMessage message) {
    if (message instanceof CapacityAnswer answer) {
      asked.answer(sender, answer.request(), answer);
    } else if (message instanceof CapacityRequest request) {
      if (beingAnswered.add(sender)) {
        local.background().watch("answering a request for capacity", reply(sender, request));
      }
    } else {
      throw MissingCase.of(CapacityMessage.class, message);
    }
  }

  void forget(Address peer) {
    asked.forget(peer);
  }

  private CompletableFuture<?> reply(Address peer, CapacityRequest request) {
    return CompletableFuture.completedFuture(request)
        .thenComposeAsync(same -> seller.answer(peer, same), local.scheduler())
        .handle(
            (invoice, error) ->
                error == null
                    ? new CapacityAnswer(request, invoice, null)
                    : new CapacityAnswer(
                        request, "", Faults.forPeer(error, "the hub cannot answer now")))
        .thenAccept(
            answer -> {
              beingAnswered.remove(peer);
              local.send(peer, answer);
            });
  }
}
