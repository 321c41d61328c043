package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.hub.channel.ChannelRequest.Reply;
import io.sluice.hub.time.Backoff;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The way to a node's channels, wherever they run. A refusal fails the future with a {@link
 * RefusedException}.
 */
public final class Channels {
  private static final Logger LOG = LoggerFactory.getLogger(Channels.class);

  /**
   * A channel refuses a request that is older than this. So once the longer time below has passed
   * with no answer, the request can no longer take effect.
   */
  private static final Duration TAKEN_WITHIN = Duration.ofSeconds(30);

  private static final Duration ANSWERED_WITHIN = Duration.ofSeconds(60);

  /** How often a cluster repeats what is harmless twice, as a machine may have died with it. */
  private static final Duration REPEATED_AFTER = Duration.ofSeconds(2);

  private static final Backoff POLLS =
      Backoff.endless(Duration.ofMillis(2), Duration.ofMillis(200));

  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final DataLosses losses;
  private final OtherMachines machines;
  private final ChannelActors actors;

  public Channels(
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      DataLosses losses,
      OtherMachines machines,
      ChannelActors actors) {
    this.local = local;
    this.chains = chains;
    this.directory = directory;
    this.losses = losses;
    this.machines = machines;
    this.actors = actors;
    losses.onLoss(this::freezeAll);
  }

  /** After this long, a command that an earlier process gave has been taken or never will be. */
  public Duration settlingTime() {
    return machines.mayLoseRequests() ? ANSWERED_WITHIN : Duration.ZERO;
  }

  public ChannelDirectory directory() {
    return directory;
  }

  /** Stores a new channel and lists it. Without the counterparty's key it starts frozen. */
  public CompletableFuture<ChannelState> open(
      ChannelParams params, @Nullable PublicKey counterpartyKey) {
    Opening opening = new Opening(params, local.address(), counterpartyKey, losses.count());
    return request(params.id(), true, replyTo -> new ChannelRequest.Open(opening, replyTo))
        .thenApply(Channels::stateIn)
        .thenCompose(
            state ->
                directory
                    .add(state, local.now())
                    .thenCompose(row -> machines.listed(row).thenApply(known -> state)));
  }

  public void tell(ChannelId id, Input input) {
    actors.tell(id, new ChannelRequest.Tell(input));
  }

  /**
   * Completes once what the input changed is stored. {@link Reason#TIMED_OUT} leaves open whether
   * it was.
   */
  public CompletableFuture<ChannelState> ask(ChannelId id, Input input) {
    return ask(
            id,
            List.of(input),
            local.now(),
            input instanceof Input.FromChain || input instanceof Input.ChainReread)
        .thenApply(
            reply -> {
              reply.refusals().values().forEach(Failure::raise);
              return stateIn(reply);
            });
  }

  /**
   * The same for many commands at once. It gives the refusals, by the index of their command.
   *
   * @param decidedAt from before they were stored, so that a sender that has stalled since is too
   *     late
   */
  public CompletableFuture<Map<Integer, Failure>> askAll(
      ChannelId id, List<Input> commands, Instant decidedAt) {
    return ask(id, commands, decidedAt, false).thenApply(Reply::refusals);
  }

  public CompletableFuture<ChannelState> state(ChannelId id) {
    return ifListed(id, true, ChannelRequest.Look::new).thenApply(Channels::stateIn);
  }

  /** The channel's entry in the directory, loaded if it has no summary yet. */
  public CompletableFuture<ChannelDirectory.Entry> summarised(ChannelId id) {
    ChannelDirectory.Entry entry = directory.get(id);
    return entry.summary() != null
        ? CompletableFuture.completedFuture(entry)
        : ask(id, new Input.FromChain(List.of())).thenApply(state -> directory.get(id));
  }

  /** The first state that meets the condition, or the latest one when the time is up. */
  public CompletableFuture<ChannelState> await(
      ChannelId id, Predicate<ChannelState> condition, Duration patience) {
    Instant deadline = local.now().plus(patience);
    return local
        .scheduler()
        .poll(
            POLLS,
            () -> state(id),
            state -> condition.test(state) || local.now().isAfter(deadline));
  }

  /** Gives confirmed events to the channels that are ours, and completes once they are stored. */
  public CompletableFuture<?> deliver(List<ChainEvent> events) {
    Map<ChannelId, List<ChainEvent>> ours =
        events.stream()
            .filter(event -> directory.find(event.channel()).isPresent())
            .collect(Collectors.groupingBy(ChainEvent::channel));
    return CompletableFuture.allOf(
        ours.entrySet().stream()
            .map(entry -> ask(entry.getKey(), new Input.FromChain(entry.getValue())))
            .toArray(CompletableFuture[]::new));
  }

  /** Reads a channel's confirmed state from the contract, in case it missed some events. */
  public CompletableFuture<ChannelState> reconcile(ChannelParams params) {
    return chains
        .get(params.ledger())
        .readChannel(params)
        .thenCompose(events -> ask(params.id(), new Input.FromChain(events)));
  }

  /** Has each channel that a reorg touches compare its facts with the new chain's. */
  public CompletableFuture<?> review(Reorg reorg) {
    List<ChannelId> touched = new ArrayList<>();
    for (ChannelDirectory.Entry entry : directory.all()) {
      ChannelId id = entry.row().id();
      if (entry.row().chainId() != reorg.chainId()) {
        continue;
      }
      if (reorg.touches(id)) {
        touched.add(id);
      } else if (entry.hasLocks()) {
        tell(id, Input.Signal.REORG);
      }
    }
    return local
        .scheduler()
        .inTurn(
            touched,
            id -> state(id).thenCompose(this::reread).thenRun(() -> reorg.markChecked(id)));
  }

  private CompletableFuture<?> reread(ChannelState before) {
    return chains
        .get(before.params().ledger())
        .readChannel(before.params(), before.onChain()::endsWith)
        .thenCompose(events -> ask(before.id(), new Input.ChainReread(events)))
        .thenAccept(
            after -> {
              if (!after.onChain().covers(before.onChain())) {
                LOG.error(
                    "A reorg has changed channel {}. It is frozen until the chain shows the same again, or you run `sluice resume`. It had {}; it has {}.",
                    after.id(),
                    describe(before.onChain()),
                    describe(after.onChain()));
              }
            });
  }

  private static String describe(OnChain facts) {
    return "deposits %s, withdrawals %s, %s dispute and %d assets paid out"
        .formatted(
            facts.deposits(),
            facts.withdrawals(),
            facts.dispute() == null ? "no" : "a",
            facts.payouts().size());
  }

  /**
   * Wakes the channels whose peer is connected, so that they freeze now. The others freeze when
   * they next load, before they decide anything.
   */
  private void freezeAll() {
    directory.freezeAll();
    for (ChannelDirectory.Entry entry : directory.all()) {
      if (!entry.row().closed() && local.isConnected(entry.row().counterparty())) {
        tell(entry.row().id(), Input.Signal.CONNECTED);
      }
    }
  }

  private CompletableFuture<Reply> ask(
      ChannelId id, List<Input> inputs, Instant since, boolean repeatable) {
    Instant notAfter = since.plus(TAKEN_WITHIN);
    return ifListed(id, repeatable, replyTo -> new ChannelRequest.Ask(inputs, notAfter, replyTo));
  }

  private static ChannelState stateIn(Reply reply) {
    return Objects.requireNonNull(reply.state());
  }

  private CompletableFuture<Reply> ifListed(
      ChannelId id, boolean repeatable, Function<ActorRef<Reply>, ChannelRequest> request) {
    return directory.find(id).isPresent()
        ? request(id, repeatable, request)
        : CompletableFuture.failedFuture(new RefusedException(ChannelDirectory.unknown(id)));
  }

  private CompletableFuture<Reply> request(
      ChannelId id, boolean repeatable, Function<ActorRef<Reply>, ChannelRequest> request) {
    CompletableFuture<Reply> answer =
        actors.ask(id, request, ANSWERED_WITHIN).toCompletableFuture();
    if (repeatable && machines.mayLoseRequests()) {
      local
          .scheduler()
          .repeatUntil(
              answer,
              REPEATED_AFTER,
              () ->
                  actors
                      .ask(id, request, ANSWERED_WITHIN)
                      .thenAcceptAsync(answer::complete, local.scheduler()));
    }
    // Akka's futures run each step in the default pool, which on two cores starts a thread for it.
    return answer.handleAsync(
        (reply, error) -> {
          if (error != null) {
            throw Reason.TIMED_OUT.exception("channel " + id + " did not answer");
          }
          if (reply.failure() != null) {
            throw new RefusedException(reply.failure());
          }
          machines.heard(stateIn(reply), reply.sequence());
          return reply;
        },
        local.scheduler());
  }
}
