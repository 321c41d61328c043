package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Resolution;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Incoming;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Outgoing;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A decision in the making. Each rule sees the state as the rules before it left it. */
final class Draft {
  final NodeContext node;
  final Scratch scratch;
  final Worth worth;
  final ForwardEarnings earning = new ForwardEarnings();
  final RevealAllowance allowance = new RevealAllowance(this);
  final LoadShedding shedding = new LoadShedding(this);
  final PayerStanding standing = new PayerStanding(this);

  private final List<ChannelEvent> events = new ArrayList<>();
  private final Map<ChannelId, Integer> markEvents = new HashMap<>();
  private final List<Effect> effects = new ArrayList<>();
  private final Map<Long, Resolution> resolutions = new LinkedHashMap<>();
  private final Map<ChannelId, List<RelayMessage>> relayed = new LinkedHashMap<>();
  private final SortedMap<Long, Report> reports = new TreeMap<>();
  private ChannelState state;
  private @Nullable Map<ForwardId, Long> answeredForwards;
  boolean forwardEnded;
  boolean hubWasBusy;
  boolean windowIsFull;

  /** Whether the channel's end waits for a transaction that is not worth our gas. */
  boolean leftToOthers;

  Draft(ChannelState state, Scratch scratch, NodeContext node) {
    this.state = state;
    this.scratch = scratch.copy();
    this.node = node;
    this.worth = new Worth(node.assets(), node.chain().gas());
  }

  ChannelState state() {
    return state;
  }

  Outgoing outgoing() {
    return state.outgoing();
  }

  Incoming incoming() {
    return state.incoming();
  }

  /** A channel that a reorg has frozen acts as on a stale head: it only defends its funds. */
  ChainView chain() {
    return state.lifecycle().beforeReorg() == null ? node.chain() : stale(node.chain());
  }

  private static ChainView stale(ChainView view) {
    return new ChainView(view.headTime(), view.confirmedTime(), false, view.gas(), view.unbacked());
  }

  LedgerId ledger() {
    return state.params().ledger();
  }

  /** An amount in this channel, for a failure's sentence. */
  Quantity quantity(Address asset, Amount amount) {
    return Quantity.of(ledger().chainId(), asset, amount);
  }

  boolean reserve(Risk risk, BigInteger amount, BigInteger limit) {
    return node.risks().reserve(state.id(), risk, amount, limit);
  }

  /** The unfinished intent of a forward that has had its outcome. One scan serves a whole batch. */
  @Nullable Intent answeredForward(ForwardId id) {
    if (answeredForwards == null) {
      answeredForwards = new HashMap<>();
      for (Intent intent : outgoing().intents().all()) {
        if (intent.answered() && intent.origin() instanceof Origin.Forwarded from) {
          answeredForwards.put(from.id(), intent.id());
        }
      }
    }
    Long intentId = answeredForwards.get(id);
    return intentId == null ? null : outgoing().intents().byId().get(intentId);
  }

  Instant now() {
    return node.chain().headTime();
  }

  /** By a loss of data. */
  boolean isFrozen() {
    return state.lifecycle().frozen();
  }

  boolean isSynced() {
    return node.connected() && scratch.link == Scratch.Link.SYNCED;
  }

  boolean canSecure(Instant expiry) {
    return node.timing().canSecure(expiry, chain());
  }

  /** Every signature on a half, a Close or a withdrawal is behind this one test. */
  boolean maySign() {
    return chain().fresh()
        && !isFrozen()
        && !state.isLeftToChain()
        && !state.lifecycle().hasSignedClose();
  }

  Signature sign(Bytes32 digest) {
    if (!maySign()) {
      throw new IllegalStateException("a rule tried to sign for a channel that must not");
    }
    return node.signer().sign(digest);
  }

  void store(ChannelEvent event) {
    state = event.applyTo(state);
    record(event);
    if (event instanceof ChannelEvent.OriginAnswered) {
      answeredForwards = null;
    }
  }

  /** A mark replaces the one before it, so a batch of forwards stores only its last. */
  private void record(ChannelEvent event) {
    if (event instanceof ChannelEvent.MarkRaised raised) {
      Integer earlier = markEvents.putIfAbsent(raised.incoming(), events.size());
      if (earlier != null) {
        events.set(earlier, event);
        return;
      }
    } else if (event instanceof ChannelEvent.MarkExpired expired) {
      markEvents.remove(expired.incoming());
    }
    events.add(event);
  }

  void run(Effect effect) {
    effects.add(effect);
  }

  void send(ChannelMessage message) {
    if (node.connected()) {
      effects.add(new Effect.SendToPeer(message));
    }
  }

  void submit(Submission submission) {
    effects.add(new Effect.SubmitToChain(submission));
  }

  /** Tells the payer how an incoming lock is to end, if we know. One Resolve carries them all. */
  void resolve(IncomingLock lock) {
    lock.outcome()
        .ifPresent(outcome -> resolutions.put(lock.id(), new Resolution(lock.id(), outcome)));
  }

  void relay(ChannelId channel, RelayMessage message) {
    relayed.computeIfAbsent(channel, id -> new ArrayList<>()).add(message);
  }

  void report(Report report) {
    store(new ChannelEvent.Reported(report));
    reports.put(state.reports().lastNumber(), report);
  }

  /**
   * Stores the earnings as reports. Nobody waits for them, so they reach the history with a later
   * round of repeats.
   */
  void storeEarnings() {
    earning.reports().forEach(report -> store(new ChannelEvent.Reported(report)));
  }

  Decision finish(Map<Integer, Failure> refusals, boolean needsTicks) {
    resolutions.keySet().retainAll(state.incoming().locks().keySet());
    if (!resolutions.isEmpty() && !state.isLeftToChain()) {
      send(new ChannelMessage.Resolve(state.id(), List.copyOf(resolutions.values())));
    }
    relayed.forEach(
        (channel, messages) -> effects.add(new Effect.SendToChannel(channel, messages)));
    if (!reports.isEmpty()) {
      effects.add(new Effect.RecordReports(reports));
    }
    return new Decision(events, effects, state, scratch, refusals, needsTicks);
  }
}
