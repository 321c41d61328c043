package io.sluice.it.bench;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.message.OpeningMessage.ProposalAccepted;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.opening.Proposals;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.rules.ChannelRules;
import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.rules.Risks;
import io.sluice.protocol.rules.Scratch;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.tcp.TcpBus;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A peer with one channel and its own TLS connection. It runs the real rules and signatures, keeps
 * its state in memory, and derives each secret from the data that travels with the lock.
 */
final class MemoryPeer implements Subscriber, AutoCloseable {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final PrivateKey key = PrivateKey.random(RANDOM);
  private final Bytes32 seed = Bytes32.random(RANDOM);
  private final Chain chain;
  private final Map<Address, AssetRules> assets = new HashMap<>();
  private final TcpBus bus;
  private final Executor rules;
  private final Address hub;
  private final Queue<Input> inbox = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean decisionDue = new AtomicBoolean();
  private final Listener listener;
  private volatile Consumer<ChannelMessage> tap = message -> {};
  private volatile CompletableFuture<PeerMessage> answer = new CompletableFuture<>();
  private volatile @Nullable ChannelState state;
  private volatile List<PeerAddress> machines = List.of();
  private volatile @Nullable PeerAddress door;
  private volatile boolean needsTicks;
  private final RiskTotals risks = new RiskTotals();
  private Scratch scratch = new Scratch();

  /** Hears, on the thread of the rules, what each decision brought. */
  interface Listener {
    void onDecision(ChannelState state, List<Report> reports);
  }

  MemoryPeer(Chain chain, PeerThreads threads, Address hub, Listener listener) {
    this.chain = chain;
    this.rules = threads.rules;
    this.hub = hub;
    this.listener = listener;
    this.bus = new TcpBus(key, WireLimits.DEFAULTS, threads.sockets);
    chain.config().assets().forEach(asset -> assets.put(asset.token(), asset.rules()));
  }

  void open(PeerAddress at) {
    connect(at);
    state = ChannelState.of(propose());
    // They may have come before the dial had ended.
    bus.learnMachines(hub, machines, false);
    tell(Input.Signal.WOKE);
  }

  void connect(PeerAddress at) {
    door = at;
    bus.subscribe(address(), this);
    bus.connect(at).join();
  }

  CompletableFuture<Boolean> redial() {
    return bus.connect(Objects.requireNonNull(door)).handle((done, error) -> error == null);
  }

  Opening propose() {
    ChainConfig config = chain.config();
    Proposal proposal =
        new Proposal(
            Bytes32.random(RANDOM),
            config.ledger(),
            key.publicKey(),
            address(),
            config.disputeTimeout(),
            List.copyOf(assets.keySet()));
    ProposalAccepted accepted = ask(proposal, ProposalAccepted.class);
    return new Opening(Proposals.channelOf(proposal, accepted), address(), accepted.key(), 0);
  }

  void tick() {
    if (needsTicks) {
      tell(Input.Signal.TICK);
    }
  }

  <T> T ask(PeerMessage question, Class<T> expected) {
    answer = new CompletableFuture<>();
    bus.publish(new Envelope(address(), hub, question));
    PeerMessage given = answer.orTimeout(2, TimeUnit.MINUTES).join();
    if (!expected.isInstance(given)) {
      throw new IllegalStateException("the hub answered " + given);
    }
    return expected.cast(given);
  }

  /** It hears what the hub says in the channel, before the rules do. */
  void observe(Consumer<ChannelMessage> listener) {
    tap = listener;
  }

  Address address() {
    return key.address();
  }

  ChannelState state() {
    return Objects.requireNonNull(state);
  }

  Secret secretFor(Bytes payeeData) {
    byte[] data = payeeData.toBytes();
    return new Secret(
        Hashes.sha256(
            ByteBuffer.allocate(Bytes32.LENGTH + data.length)
                .put(seed.toBytes())
                .put(data)
                .array()));
  }

  void tell(Input input) {
    inbox.add(input);
    if (decisionDue.compareAndSet(false, true)) {
      rules.execute(this::takeTurn);
    }
  }

  @Override
  public void onConnected(Address peer) {
    if (state != null) {
      tell(Input.Signal.CONNECTED);
    }
  }

  @Override
  public void onEnvelope(Envelope envelope) {
    if (envelope.message() instanceof ChannelMessage message) {
      tap.accept(message);
      if (state != null) {
        tell(new Input.FromPeer(message));
      }
    } else if (envelope.message() instanceof Machines said) {
      machines =
          said.endpoints().stream().map(door -> PeerAddress.parse(hub + "@" + door)).toList();
      bus.learnMachines(hub, machines, said.leaving());
    } else if (!(envelope.message() instanceof AdvertMessage)) {
      answer.complete(envelope.message());
    }
  }

  @Override
  public void onDisconnected(Address peer) {}

  @Override
  public void close() {
    bus.close();
  }

  /** The second decision takes the answers to the first one's effects, so both share a write. */
  private void takeTurn() {
    decisionDue.set(false);
    decide();
    decide();
  }

  private void decide() {
    List<Input> inputs = new ArrayList<>();
    for (Input input = inbox.poll(); input != null; input = inbox.poll()) {
      inputs.add(input);
    }
    if (inputs.isEmpty()) {
      return;
    }
    NodeContext node =
        new NodeContext(
            key,
            chain.config().timing(),
            assets,
            false,
            Router.NONE,
            risks,
            0,
            chain.view(),
            bus.isConnected(hub),
            /* guarded= */ false,
            token -> Amount.MAX,
            asset -> Restriction.NONE,
            chain::revealedSecret);
    Decision decision = ChannelRules.decide(state(), scratch, node, inputs);
    state = decision.state();
    if (decision.refusals().size() < inputs.size()) {
      risks.count(
          decision.state().id(), Risks.of(decision.state(), assets, node.timing(), node.chain()));
    }
    scratch = decision.scratch();
    needsTicks = decision.needsTicks();
    decision.effects().forEach(this::run);
    // Taken from the events, where each stands once; the effect that carries them may be repeated.
    List<Report> reports = new ArrayList<>();
    for (ChannelEvent event : decision.events()) {
      if (event instanceof ChannelEvent.Reported reported) {
        reports.add(reported.report());
      }
    }
    decision
        .refusals()
        .forEach(
            (index, failure) ->
                reports.add(
                    new Report.Failed(((Input.Give) inputs.get(index)).payment(), 0, failure)));
    listener.onDecision(decision.state(), reports);
  }

  private void run(Effect effect) {
    if (effect instanceof Effect.SendToPeer send) {
      bus.publish(new Envelope(address(), hub, send.message()));
    } else if (effect instanceof Effect.CheckInvoice check) {
      tell(
          new Input.InvoiceChecked(
              check.lock().id(), new Outcome.Revealed(secretFor(check.note().payeeData()))));
    } else if (effect instanceof Effect.RecordReports record) {
      tell(new Input.ReportsRecorded(record.reports().firstKey(), record.reports().lastKey()));
    } else {
      throw new IllegalStateException(
          "a payment went to the chain: " + effect.getClass().getSimpleName());
    }
  }
}
