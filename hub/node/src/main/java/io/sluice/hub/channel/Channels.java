package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import io.sluice.hub.channel.ChannelRequest.Reply;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The way to a node's channels, wherever they run. A refusal fails the future with a {@link
 * RefusedException}.
 */
public final class Channels {
  /**
   * A request is taken within the first of these or never, so that silence after the second settles
   * it.
   */
  private static final Duration TAKEN_WITHIN = Duration.ofSeconds(30);

  private static final Duration ANSWERED_WITHIN = Duration.ofSeconds(60);

  /** How often a cluster repeats what is harmless twice, as a machine may have died with it. */
  private static final Duration REPEATED_AFTER = Duration.ofSeconds(2);

  private static final Duration FIRST_POLL = Duration.ofMillis(2);
  private static final Duration SLOWEST_POLL = Duration.ofMillis(200);

  private final ActorSystem<?> system;
  private final ChannelServices services;
  private final ChannelActors actors;

  public Channels(ActorSystem<?> system, ChannelServices services, ChannelActors actors) {
    this.system = system;
    this.services = services;
    this.actors = actors;
    services.losses().onLoss(this::freezeAll);
  }

  public ChannelServices services() {
    return services;
  }

  /** After this long, a command that an earlier process gave has been taken or never will be. */
  public Duration settlingTime() {
    return services.machines().mayLoseRequests() ? ANSWERED_WITHIN : Duration.ZERO;
  }

  /** For short work that must not run on the caller's own thread. */
  public Executor executor() {
    return system.executionContext();
  }

  public ChannelDirectory directory() {
    return services.directory();
  }

  /** Stores a new channel and lists it. Without the counterparty's key it starts frozen. */
  public CompletableFuture<ChannelState> open(
      ChannelParams params, @Nullable PublicKey counterpartyKey) {
    Opening opening =
        new Opening(
            params, services.signer().address(), counterpartyKey, services.losses().count());
    return request(params.id(), true, replyTo -> new ChannelRequest.Open(opening, replyTo))
        .thenCompose(
            state ->
                directory()
                    .add(state, services.clock().instant())
                    .thenCompose(row -> services.machines().listed(row).thenApply(known -> state)));
  }

  public void tell(ChannelId id, Input input) {
    actors.tell(id, new ChannelRequest.Tell(input));
  }

  /**
   * Completes once what the input changed is stored. {@link Reason#TIMED_OUT} leaves open whether
   * it was.
   */
  public CompletableFuture<ChannelState> ask(ChannelId id, Input input) {
    Instant notAfter = services.clock().instant().plus(TAKEN_WITHIN);
    return ifListed(
        id,
        input instanceof Input.FromChain,
        replyTo -> new ChannelRequest.Ask(input, notAfter, replyTo));
  }

  public CompletableFuture<ChannelState> state(ChannelId id) {
    return ifListed(id, true, ChannelRequest.Look::new);
  }

  /** The channel's entry in the directory, loaded if it has no summary yet. */
  public CompletableFuture<ChannelDirectory.Entry> summarised(ChannelId id) {
    ChannelDirectory.Entry entry = directory().get(id);
    return entry.summary() != null
        ? CompletableFuture.completedFuture(entry)
        : ask(id, new Input.FromChain(List.of())).thenApply(state -> directory().get(id));
  }

  /** The first state that meets the condition, or the latest one when the time is up. */
  public CompletableFuture<ChannelState> await(
      ChannelId id, Predicate<ChannelState> condition, Duration patience) {
    CompletableFuture<ChannelState> result = new CompletableFuture<>();
    Instant deadline = services.clock().instant().plus(patience);
    poll(
        id,
        state -> condition.test(state) || services.clock().instant().isAfter(deadline),
        FIRST_POLL,
        result);
    return result;
  }

  /** Gives confirmed events to the channels that are ours, and completes once they are stored. */
  public CompletableFuture<?> deliver(List<ChainEvent> events) {
    Map<ChannelId, List<ChainEvent>> ours =
        events.stream()
            .filter(event -> directory().find(event.channel()).isPresent())
            .collect(Collectors.groupingBy(ChainEvent::channel));
    return CompletableFuture.allOf(
        ours.entrySet().stream()
            .map(entry -> ask(entry.getKey(), new Input.FromChain(entry.getValue())))
            .toArray(CompletableFuture[]::new));
  }

  /** Reads a channel's confirmed state from the contract, in case it missed some events. */
  public CompletableFuture<ChannelState> reconcile(ChannelParams params) {
    return services
        .chains()
        .get(params.ledger())
        .readChannel(params)
        .thenCompose(events -> ask(params.id(), new Input.FromChain(events)));
  }

  /** The others freeze when they are next loaded, before they decide anything. */
  private void freezeAll() {
    directory().freezeAll();
    for (ChannelDirectory.Entry entry : directory().all()) {
      if (!entry.row().closed() && services.bus().isConnected(entry.row().counterparty())) {
        tell(entry.row().id(), Input.Signal.CONNECTED);
      }
    }
  }

  private void poll(
      ChannelId id,
      Predicate<ChannelState> done,
      Duration delay,
      CompletableFuture<ChannelState> result) {
    Duration next = Collections.min(List.of(delay.multipliedBy(2), SLOWEST_POLL));
    state(id)
        .thenAccept(
            state -> {
              if (done.test(state)) {
                result.complete(state);
              } else {
                CompletableFuture.delayedExecutor(
                        delay.toMillis(), TimeUnit.MILLISECONDS, system.executionContext())
                    .execute(() -> poll(id, done, next, result));
              }
            })
        .exceptionally(
            error -> {
              result.completeExceptionally(error);
              return null;
            });
  }

  private CompletableFuture<ChannelState> ifListed(
      ChannelId id, boolean repeatable, Function<ActorRef<Reply>, ChannelRequest> request) {
    return directory().find(id).isPresent()
        ? request(id, repeatable, request)
        : CompletableFuture.failedFuture(new RefusedException(ChannelDirectory.unknown(id)));
  }

  private CompletableFuture<ChannelState> request(
      ChannelId id, boolean repeatable, Function<ActorRef<Reply>, ChannelRequest> request) {
    CompletableFuture<Reply> answer =
        actors.ask(id, request, ANSWERED_WITHIN).toCompletableFuture();
    if (repeatable && services.machines().mayLoseRequests()) {
      repeatUntil(answer, id, request);
    }
    return answer.handle(
        (reply, error) -> {
          if (error != null) {
            throw Reason.TIMED_OUT.exception("channel " + id + " did not answer");
          }
          if (reply.failure() != null) {
            throw new RefusedException(reply.failure());
          }
          ChannelState state = Objects.requireNonNull(reply.state());
          services.machines().heard(state, reply.sequence());
          return state;
        });
  }

  private void repeatUntil(
      CompletableFuture<Reply> answer,
      ChannelId id,
      Function<ActorRef<Reply>, ChannelRequest> request) {
    CompletableFuture.delayedExecutor(
            REPEATED_AFTER.toMillis(), TimeUnit.MILLISECONDS, system.executionContext())
        .execute(
            () -> {
              if (!answer.isDone()) {
                actors.ask(id, request, ANSWERED_WITHIN).thenAccept(answer::complete);
                repeatUntil(answer, id, request);
              }
            });
  }
}
