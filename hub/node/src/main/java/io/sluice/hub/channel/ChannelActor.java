package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.BehaviorInterceptor;
import akka.actor.typed.PostStop;
import akka.actor.typed.Signal;
import akka.actor.typed.TypedActorContext;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.RecoveryCompleted;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.Effect;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import akka.persistence.typed.javadsl.RetentionCriteria;
import akka.persistence.typed.javadsl.SignalHandler;
import io.sluice.hub.channel.ChannelRequest.Housekeeping;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.rules.ChannelRules;
import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.DeferredWrites;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.LoadShedding;
import io.sluice.protocol.rules.Scratch;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One channel: asks the rules, stores their events as one journal row, and only then runs their
 * effects. If a write fails the actor stops, having sent nothing, and its parent loads it afresh.
 */
public final class ChannelActor
    extends EventSourcedBehavior<ChannelRequest, JournalEntry, @Nullable ChannelState> {
  public static final String ENTITY_TYPE = "channel";

  private static final int COMMITS_PER_SNAPSHOT = 200;
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration TICK_GRID = Duration.ofMillis(50);

  private final ChannelId id;
  private final ActorContext<ChannelRequest> context;
  private final ChannelBehaviors shared;
  private final ChannelParent parent;
  private final EffectRunner effects;
  private final ChannelInbox inbox = new ChannelInbox();

  private Scratch scratch = new Scratch();
  private @Nullable Decision storing;

  /** What waits for the next write. */
  private @Nullable Decision deferred;

  private int recentForwards;
  private boolean decisionDue;
  private boolean needsTicks;
  private boolean tickScheduled;
  private boolean ticked;
  private boolean usedSinceIdleCheck;
  private boolean unloading;

  ChannelActor(
      ChannelId id,
      ActorContext<ChannelRequest> context,
      ChannelBehaviors shared,
      ChannelParent parent) {
    super(PersistenceId.of(ENTITY_TYPE, id.toString()));
    this.id = id;
    this.context = context;
    this.shared = shared;
    this.parent = parent;
    this.effects = new EffectRunner(shared.targets(), parent, context.getSelf());
    scheduleIdleCheck();
    inbox.add(new ChannelRequest.Tell(Input.Signal.WOKE));
  }

  Behavior<ChannelRequest> behavior() {
    return Behaviors.intercept(Intake::new, this);
  }

  @Override
  public @Nullable ChannelState emptyState() {
    return null;
  }

  @Override
  public CommandHandler<ChannelRequest, JournalEntry, @Nullable ChannelState> commandHandler() {
    return (state, request) -> request == Housekeeping.STOP ? stop() : decide(state);
  }

  @Override
  public EventHandler<@Nullable ChannelState, JournalEntry> eventHandler() {
    return (state, entry) -> {
      if (entry instanceof Opening opening) {
        return ChannelState.of(opening);
      }
      if (entry instanceof Commit commit) {
        // The rules have applied the events already, unless these come from the journal.
        return storing != null ? storing.state() : commit.applyTo(Objects.requireNonNull(state));
      }
      throw MissingCase.of(JournalEntry.class, entry);
    };
  }

  @Override
  public SignalHandler<@Nullable ChannelState> signalHandler() {
    return newSignalHandlerBuilder()
        .onSignal(
            RecoveryCompleted.instance(),
            state -> {
              parent.loadingEnded().accept(context.getSelf());
              shared.running().add(id, context.getSelf());
              scheduleDecision();
            })
        .onSignal(PostStop.instance(), state -> shared.machines().unloaded(id))
        .build();
  }

  @Override
  public RetentionCriteria retentionCriteria() {
    return RetentionCriteria.snapshotEvery(COMMITS_PER_SNAPSHOT, 1).withDeleteEventsOnSnapshot();
  }

  private Effect<JournalEntry, @Nullable ChannelState> decide(@Nullable ChannelState state) {
    decisionDue = false;
    // A channel that took on work now would be unloaded with nothing left to wake it.
    if (unloading) {
      return Effect().none();
    }
    List<ChannelRequest> requests = inbox.drain();
    if (state == null) {
      return open(requests);
    }
    RequestBatch batch = new RequestBatch(requests, shared.scheduler().now());
    long sequence = lastSequenceNumber(context);
    // Even a plain read must not show the channel as open once its node has frozen.
    if (batch.inputs().isEmpty() && deferred == null && !shared.contexts().mustFreeze(state)) {
      batch.answer(state, sequence, Map.of());
      return Effect().none();
    }
    ChannelState latest = deferred == null ? state : deferred.state();
    Decision newest =
        ChannelRules.decide(latest, scratch, shared.contexts().of(latest), batch.inputs());
    countForwards(LoadShedding.recentForwards(newest));
    Decision decision = deferred == null ? newest : deferred.then(newest);
    deferred = null;
    if (decision.events().isEmpty()) {
      carryOut(decision, sequence, batch);
      return Effect().none();
    }
    if (isUnawaited(requests) && DeferredWrites.mayDefer(state, newest)) {
      deferred = decision;
      scratch = decision.scratch();
      keepTicking(true);
      return Effect().none();
    }
    storing = decision;
    long began = shared.scheduler().nanoTime();
    return Effect()
        .persist(new Commit(decision.events()))
        .thenRun(
            () -> {
              shared
                  .meters()
                  .stored(decision.state(), decision.events(), shared.scheduler().since(began));
              carryOut(decision, sequence + 1, batch);
            });
  }

  private Effect<JournalEntry, @Nullable ChannelState> open(List<ChannelRequest> requests) {
    for (ChannelRequest request : requests) {
      if (request instanceof ChannelRequest.Open open) {
        requests.forEach(inbox::add);
        return Effect().persist(open.opening()).thenRun(this::scheduleDecision);
      }
    }
    for (ChannelRequest request : requests) {
      if (request instanceof ChannelRequest.Answered answered) {
        answered.replyTo().tell(ChannelRequest.Reply.refusing(ChannelDirectory.unknown(id)));
      }
    }
    inbox.add(new ChannelRequest.Tell(Input.Signal.WOKE));
    return Effect().none();
  }

  private void carryOut(Decision decision, long sequence, RequestBatch batch) {
    storing = null;
    scratch = decision.scratch();
    shared.machines().stored(decision.state(), sequence);
    shared.directory().publish(decision.state());
    effects.run(decision.state(), decision.effects());
    batch.answer(decision.state(), sequence, decision.refusals());
    if (ticked) {
      ticked = false;
      effects.tellExpectations(decision.state());
    }
    keepTicking(decision.needsTicks());
  }

  /** Whether nobody waits for an answer, and no tick has come to end a deferral. */
  private static boolean isUnawaited(List<ChannelRequest> requests) {
    return requests.stream()
        .allMatch(
            request ->
                request instanceof ChannelRequest.Tell tell
                    && !(tell.input() instanceof Input.Signal));
  }

  private void countForwards(int count) {
    shared.contexts().relay().counter.change(recentForwards, count);
    recentForwards = count;
  }

  private void keepTicking(boolean needed) {
    needsTicks = needed;
    if (needsTicks && !tickScheduled) {
      tickScheduled = true;
      // The ticks of many channels fall due together, and so wake the timer's thread once.
      long early = Math.floorMod(shared.scheduler().nanoTime(), TICK_GRID.toNanos());
      tellSelfAfter(TICK.minusNanos(early), Housekeeping.TICK);
    }
  }

  private Effect<JournalEntry, @Nullable ChannelState> stop() {
    // The channel is idle or moves to another machine. Either way its next actor takes these.
    if (unloading || shared.machines().mayLoseRequests()) {
      inbox.drain().forEach(request -> parent.actors().tell(id, request));
    }
    return Effect().stop();
  }

  private void scheduleDecision() {
    if (!decisionDue) {
      decisionDue = true;
      context.getSelf().tell(Housekeeping.DECIDE);
    }
  }

  private void unloadIfIdle() {
    if (!usedSinceIdleCheck && !needsTicks && !decisionDue && storing == null && !unloading) {
      unloading = true;
      shared.running().remove(id, context.getSelf());
      Objects.requireNonNull(parent.unloading()).request().accept(context.getSelf());
    }
    usedSinceIdleCheck = false;
    scheduleIdleCheck();
  }

  private void scheduleIdleCheck() {
    Optional.ofNullable(parent.unloading())
        .ifPresent(unload -> tellSelfAfter(unload.idleTime(), Housekeeping.IDLE_CHECK));
  }

  /** The timer holds only the address, so a stopped actor's state is freed before it fires. */
  private void tellSelfAfter(Duration delay, Housekeeping request) {
    ActorRef<ChannelRequest> self = context.getSelf();
    shared.scheduler().after(delay, () -> self.tell(request));
  }

  /**
   * Puts requests in the inbox even while a write is under way, when Akka would stash each alone.
   */
  private final class Intake extends BehaviorInterceptor<ChannelRequest, ChannelRequest> {
    Intake() {
      super(ChannelRequest.class);
    }

    @Override
    public Behavior<ChannelRequest> aroundReceive(
        TypedActorContext<ChannelRequest> actor,
        ChannelRequest request,
        ReceiveTarget<ChannelRequest> target) {
      if (request == Housekeeping.DECIDE || request == Housekeeping.STOP) {
        return target.apply(actor, request);
      }
      if (request == Housekeeping.IDLE_CHECK) {
        unloadIfIdle();
      } else {
        usedSinceIdleCheck = true;
        tickScheduled &= request != Housekeeping.TICK;
        ticked |= request == Housekeeping.TICK;
        inbox.add(
            request == Housekeeping.TICK ? new ChannelRequest.Tell(Input.Signal.TICK) : request);
        scheduleDecision();
      }
      return Behaviors.same();
    }

    @Override
    public Behavior<ChannelRequest> aroundSignal(
        TypedActorContext<ChannelRequest> actor,
        Signal signal,
        SignalTarget<ChannelRequest> target) {
      // Here, so that it is heard whatever stage of loading has failed.
      if (signal instanceof PostStop) {
        countForwards(0);
        shared.running().remove(id, context.getSelf());
        parent.loadingEnded().accept(context.getSelf());
      }
      return target.apply(actor, signal);
    }
  }
}
