package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.rules.ChannelRules;
import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.DeferredWrites;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.LoadShedding;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.rules.Scratch;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One end of a channel, driven as its actor drives it: all that arrives during a write is decided
 * together, the events are stored as one row, and only then do the effects run. A decision that may
 * wait is stored with the next one.
 */
public final class ChannelHost {
  private static final int TICK_MILLIS = 1000;

  private final World world;
  private final Node node;
  private final Node counterparty;
  private ChannelState state;
  private @Nullable Actor actor;

  /** The answer is null if nobody waits for one. */
  private record Request(Input input, @Nullable Consumer<@Nullable Failure> answer) {
    boolean mayWait() {
      return answer == null && !(input instanceof Input.Signal);
    }
  }

  ChannelHost(Node node, Node counterparty, ChannelState opened) {
    this.world = node.world;
    this.node = node;
    this.counterparty = counterparty;
    this.state = opened;
  }

  public Node node() {
    return node;
  }

  public Node counterparty() {
    return counterparty;
  }

  public ChannelId id() {
    return state.id();
  }

  /** The counterparty's end. */
  public ChannelHost other() {
    return counterparty.find(id()).orElseThrow();
  }

  /** As stored. */
  public ChannelState state() {
    return state;
  }

  /** The stored events of one kind, oldest first. */
  public <T extends ChannelEvent> List<T> stored(Class<T> kind) {
    return node.disk().journals.get(id()).stream()
        .skip(1)
        .flatMap(entry -> ((Commit) entry).events().stream())
        .filter(kind::isInstance)
        .map(kind::cast)
        .toList();
  }

  public void tell(Input input) {
    add(new Request(input, null));
  }

  /** The answer is null unless the input is refused. None comes if the actor dies first. */
  public void ask(Input input, Consumer<@Nullable Failure> answer) {
    add(new Request(input, answer));
  }

  /** Sends a message to the counterparty, whatever the rules would have done. */
  public void send(ChannelMessage message) {
    world.auditor.sent(node.address(), counterparty.address(), message);
    world.network.send(new InFlight(this, other(), new Input.FromPeer(message)));
  }

  /** Whether the actor has nothing to do, and no timer. */
  public boolean isIdle() {
    return node.isUp() && (actor == null || !(actor.needsTicks || actor.deciding));
  }

  /** The actor dies alone, as on a failed write, and its parent loads it again. */
  public void fail() {
    if (node.isUp()) {
      world.pathCounts.count(RarePath.ACTOR_FAILED);
      stop();
      node.watcher().retry();
      recover();
      node.history().onActorFailed(this);
    }
  }

  public void unloadIfIdle() {
    if (actor != null && isIdle()) {
      world.pathCounts.count(RarePath.ACTOR_UNLOADED);
      stop();
    }
  }

  @Override
  public String toString() {
    return node + "/" + counterparty + "@" + id().toString().substring(2, 6);
  }

  int recentForwards() {
    return actor == null ? 0 : actor.recentForwards;
  }

  void stop() {
    if (actor != null && actor.deferred != null) {
      world.pathCounts.count(RarePath.DEFERRED_WRITE_LOST);
    }
    actor = null;
  }

  void rewind() {
    state = node.disk().replay(id());
    world.decisions.restored(this, entries());
  }

  void recover() {
    load();
  }

  private void add(Request request) {
    if (node.isUp()) {
      load().add(request);
    }
  }

  private Actor load() {
    if (actor == null) {
      if (!node.disk().replay(id()).equals(state)) {
        throw new IllegalStateException(
            "the journal of " + this + " does not replay to the state that the rules made");
      }
      actor = new Actor();
      world.decisions.loaded(this);
      actor.add(new Request(Input.Signal.WOKE, null));
    }
    return actor;
  }

  private int entries() {
    return node.disk().journals.get(id()).size();
  }

  private void store(Commit commit, ChannelState next) {
    node.disk().journals.get(id()).add(commit);
    state = next;
    world.decisions.stored(this, entries());
    world.auditor.stored(node.address(), commit);
    for (ChannelEvent event : commit.events()) {
      world.trace(this, () -> "  stores " + event);
      world.pathCounts.count(event.getClass());
      audit(event);
      if (event instanceof ChannelEvent.UpdateRejected rejected) {
        world.pathCounts.count(rejected.reject().failure().reason());
      } else if (event instanceof ChannelEvent.UpdateSigned signed
          && signed.intentIds().size() != 1) {
        world.pathCounts.count(
            signed.intentIds().isEmpty()
                ? RarePath.SUPERSEDING_UPDATE
                : RarePath.SEVERAL_OPERATIONS_IN_AN_UPDATE);
      } else if (event instanceof ChannelEvent.HandlingChosen chosen
          && chosen.handling() instanceof Handling.Claimed claimed
          && claimed.onChain()) {
        world.pathCounts.count(RarePath.SECRET_READ_FROM_THE_RECORD);
      } else if (event instanceof ChannelEvent.IntentQueued queued
          && queued.origin() instanceof Origin.Refund) {
        world.pathCounts.count(RarePath.PAID_BACK);
      } else if (event instanceof ChannelEvent.Reported reported
          && reported.report() instanceof Report.LockEnded ended
          && ended.secret() != null
          && world.steps.now().isAfter(ended.lock().expiry().plus(Settings.TIMING.confirmation()))
          && !state.isLeftToChain()) {
        world.pathCounts.count(RarePath.PAID_AFTER_EXPIRY);
      }
    }
  }

  private void audit(ChannelEvent event) {
    Address self = node.address();
    if (event instanceof ChannelEvent.Frozen) {
      world.auditor.froze(self);
    } else if (event instanceof ChannelEvent.DisputeChosen) {
      world.auditor.disputed();
    } else if (event instanceof ChannelEvent.CloseAdvanced) {
      world.auditor.closing(id());
    } else if (event instanceof ChannelEvent.UpdateAccepted accepted) {
      for (Operation operation : accepted.operations()) {
        if (operation instanceof Operation.SettleLock settle) {
          world.auditor.settled(self, id(), settle.lockId());
        } else if (operation instanceof Operation.AddLock add) {
          world.auditor.took(self, id(), add.lock());
        }
      }
    } else if (event instanceof ChannelEvent.HandlingChosen chosen) {
      // An invoice shows as paid from the moment that its lock is claimed.
      if (chosen.handling() instanceof Handling.Claimed claimed) {
        world.auditor.earned(self, id(), chosen.lockId(), claimed.secret().hash());
      } else if (chosen.handling() instanceof Handling.Asked asked && node.deliversOnSecret) {
        world.auditor.earned(self, id(), chosen.lockId(), asked.secret().hash());
      } else if (chosen.handling() instanceof Handling.Failed failed
          && failed.failure().reason() != Reason.EXPIRED) {
        world.auditor.refused(self, id(), chosen.lockId());
      }
    }
  }

  /** Tells the auditor of the secrets that the payee has sent for our own open payments. */
  private void auditSecrets(ChannelState before, List<Request> round) {
    for (Request request : round) {
      if (request.input() instanceof Input.FromPeer peer
          && peer.message() instanceof ChannelMessage.Resolve resolve) {
        resolve.resolutions().stream()
            .filter(resolution -> resolution.outcome() instanceof Outcome.Revealed)
            .flatMap(resolution -> before.outgoing().intents().find(resolution.lockId()).stream())
            .filter(intent -> intent.stage() == Intent.Stage.LOCKED && !intent.answered())
            .filter(intent -> state.outgoing().intents().find(intent.id()).isPresent())
            .flatMap(intent -> intent.origin().paymentId().stream())
            .forEach(world.auditor::sawSecret);
      }
    }
  }

  /** One life of the channel in memory. */
  private final class Actor {
    private List<Request> inbox = new ArrayList<>();
    private Scratch scratch = new Scratch();
    private @Nullable Decision deferred;

    /** What the auditor is told of the rounds that are not stored yet, once they are. */
    private final List<Runnable> audits = new ArrayList<>();

    private int recentForwards;
    private boolean deciding;
    private boolean needsTicks;
    private boolean tickDue;

    void add(Request request) {
      inbox.add(request);
      if (!deciding) {
        deciding = true;
        world.steps.after(0, whileAlive(this::decide));
      }
    }

    private void decide() {
      List<Request> round = inbox;
      inbox = new ArrayList<>();
      List<Input> inputs = round.stream().map(Request::input).toList();
      if (inputs.size() > 1) {
        world.pathCounts.count(RarePath.SEVERAL_INPUTS_IN_A_DECISION);
      }
      inputs.stream()
          .filter(input -> input != Input.Signal.TICK)
          .forEach(input -> world.trace(ChannelHost.this, () -> "takes " + input));
      ChannelState latest = deferred == null ? state : deferred.state();
      NodeContext context = node.surroundings(counterparty);
      Decision newest = ChannelRules.decide(latest, scratch, context, inputs);
      world.decisions.decided(ChannelHost.this, context, inputs, newest);
      recentForwards = LoadShedding.recentForwards(newest);
      audits.add(() -> auditSecrets(latest, round));
      Decision decision = deferred == null ? newest : deferred.then(newest);
      deferred = null;
      if (decision.events().isEmpty()) {
        world.decisions.stored(ChannelHost.this, entries());
        carryOut(decision, round);
      } else if (round.stream().allMatch(Request::mayWait)
          && DeferredWrites.mayDefer(state, newest)) {
        world.pathCounts.count(RarePath.WRITE_DEFERRED);
        deferred = decision;
        scratch = decision.scratch();
        goOn(/* ticking= */ true);
      } else {
        node.write(
            whileAlive(() -> store(new Commit(decision.events()), decision.state())),
            whileAlive(() -> carryOut(decision, round)));
      }
    }

    private void carryOut(Decision decision, List<Request> round) {
      audits.forEach(Runnable::run);
      audits.clear();
      node.count(state);
      scratch = decision.scratch();
      decision.effects().forEach(this::run);
      for (int i = 0; i < round.size(); i++) {
        Consumer<@Nullable Failure> answer = round.get(i).answer();
        if (answer != null) {
          answer.accept(decision.refusals().get(i));
        }
      }
      goOn(decision.needsTicks());
    }

    private void goOn(boolean ticking) {
      needsTicks = ticking;
      if (needsTicks && !tickDue) {
        tickDue = true;
        world.steps.after(TICK_MILLIS, whileAlive(this::tick));
      }
      deciding = !inbox.isEmpty();
      if (deciding) {
        world.steps.after(0, whileAlive(this::decide));
      }
    }

    private void tick() {
      tickDue = false;
      tell(Input.Signal.TICK);
      node.application().answerTransfers(ChannelHost.this);
    }

    private void run(Effect effect) {
      ChannelHost host = ChannelHost.this;
      world.auditor.released(node.address(), effect);
      if (effect instanceof Effect.SendToPeer send) {
        if (node.misbehavior().says(host, send.message())) {
          send(send.message());
        }
      } else if (effect instanceof Effect.SendToChannel send) {
        world.network.send(
            new InFlight(
                host,
                node.find(send.channel()).orElseThrow(),
                new Input.FromRelay(send.messages())));
      } else if (effect instanceof Effect.SubmitToChain submit) {
        node.submit(host, submit.submission());
      } else if (effect instanceof Effect.ReadReveals read) {
        Input record = new Input.RevealsRead(node.watcher().readReveals(read.hashes()));
        world.steps.after(world.random.nextInt(300), whileAlive(() -> tell(record)));
      } else if (effect instanceof Effect.FreezeNode freeze) {
        node.freeze(freeze.restores());
      } else if (effect instanceof Effect.CountRefusal count) {
        node.refusals.add(count.refusal());
      } else if (effect instanceof Effect.Fund fund) {
        node.treasury.ask(ChannelHost.this, fund);
      } else if (effect instanceof Effect.CheckInvoice check) {
        node.history().claim(host, check, this::feedBack);
      } else {
        node.history().record(host, ((Effect.RecordReports) effect).reports(), this::feedBack);
      }
    }

    private void feedBack(Input input) {
      whileAlive(() -> tell(input)).run();
    }

    private Runnable whileAlive(Runnable action) {
      return () -> {
        if (actor == this) {
          action.run();
        }
      };
    }
  }
}
