package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.risk.NodeRisks;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.rules.Risks;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** A peer or a hub: one process, with a key, a disk and channels. */
public final class Node {
  private static final int POLL_MILLIS = 500;

  /** A hub's settings. */
  public int payerLocks = Half.MAX_LOCKS;

  public final List<Refusal> refusals = new ArrayList<>();

  /** What other channels than those of the world add to its load. */
  public HubLoad load = HubLoad.IDLE;

  public ForwardLimits limits = ForwardLimits.NONE;
  public Rate rate;
  public Amount crossChainLimit = Amount.ZERO;
  public Amount unsecuredLimit = Amount.MAX;
  public final Map<Node, Restriction> restrictions = new HashMap<>();
  public Map<Address, AssetRules> carried = Settings.CARRIED;

  /** Whether, like release 0.1.0, it tells its user of a payment as soon as the secret is out. */
  public boolean deliversOnSecret;

  final World world;
  final Treasury treasury;
  private final String name;
  private final PrivateKey key;
  private final boolean hub;
  private final Watcher watcher;
  private final Application application;
  private final Map<ChannelId, ChannelHost> hosts = new LinkedHashMap<>();
  private final GasAccount gas;
  private final List<Runnable> atNextStart = new ArrayList<>();
  private History history;
  private RiskTotals risks = new RiskTotals();
  private Amount frontedLimit = Amount.ZERO;
  private Disk disk = new Disk();
  private Misbehavior misbehavior = Misbehavior.HONEST;
  private Supplier<Crash> crashes = () -> Crash.NONE;
  private boolean up = true;
  private int life;
  private int losses;

  Node(World world, String name, boolean hub) {
    this.world = world;
    this.name = name;
    this.key = new PrivateKey(Hashes.keccak(name));
    this.hub = hub;
    this.treasury = new Treasury(world, this);
    this.gas = new GasAccount(world, this);
    this.watcher = new Watcher(world, this);
    this.application = new Application(world, this);
    this.history = new History(world, this);
    world.steps.after(
        world.random.nextInt(POLL_MILLIS), () -> world.steps.every(POLL_MILLIS, this::poll));
  }

  public PrivateKey key() {
    return key;
  }

  public Address address() {
    return key.address();
  }

  public Watcher watcher() {
    return watcher;
  }

  public GasAccount gas() {
    return gas;
  }

  public NodeRisks risks() {
    return risks;
  }

  /** Sets the most that a hub fronts of each asset. */
  public void front(Amount limit) {
    frontedLimit = limit;
    carried.forEach(
        (asset, rules) -> world.auditor.mayFront(address(), asset, rules.revealCost(), limit));
  }

  /** From now on the node has no reveal-cost for the token. */
  public void forgetWorthOfToken() {
    carried = new HashMap<>(carried);
    carried.put(Settings.TOKEN, Settings.UNKNOWN_WORTH);
    front(frontedLimit);
  }

  public Application application() {
    return application;
  }

  public boolean isUp() {
    return up;
  }

  public boolean isHub() {
    return hub;
  }

  public boolean isHonest() {
    return misbehavior == Misbehavior.HONEST;
  }

  public List<ChannelHost> hosts() {
    return List.copyOf(hosts.values());
  }

  /** This node's end of its first channel with another. */
  public ChannelHost with(Node counterparty) {
    return hosts.values().stream()
        .filter(host -> host.counterparty() == counterparty)
        .findFirst()
        .orElseThrow();
  }

  public void behave(Misbehavior cheating) {
    misbehavior = cheating;
    world.auditor.distrust(address());
  }

  /** Asked at every write: to a journal, of the cursor, and to the node's books. */
  public void crashWhen(Supplier<Crash> plan) {
    crashes = plan;
  }

  public void kill() {
    world.trace(name, () -> "dies");
    up = false;
    life++;
    history = new History(world, this);
    hosts.values().forEach(ChannelHost::stop);
    watcher.retry();
    world.network.refresh();
  }

  public void start() {
    if (!up) {
      world.trace(name, () -> "starts");
      up = true;
      risks = new RiskTotals();
      hosts.values().forEach(host -> count(host.state()));
      hosts.values().forEach(ChannelHost::recover);
      history.wake();
      world.network.refresh();
      atNextStart.forEach(action -> world.steps.after(world.random.nextInt(40), action));
      atNextStart.clear();
    }
  }

  public void afterNextStart(Runnable action) {
    atNextStart.add(action);
  }

  public Disk backup() {
    return disk.copy();
  }

  /** What a node with only its key finds on chain: the parameters of its channels, and no more. */
  public Disk findChannelsOnChain() {
    Disk found = new Disk();
    hosts.forEach(
        (id, host) ->
            found.journals.put(
                id, List.of(new Opening(host.state().params(), address(), null, 0))));
    return found;
  }

  /** Kills the node and puts a backup in place, as the restore command does. */
  public void restore(Disk backup) {
    long restores = disk.restores + 1;
    rollBack(backup);
    disk.markLoss(restores);
    world.pathCounts.count(
        hosts().get(0).state().counterpartyKey() == null
            ? RarePath.ONLY_THE_KEY_LEFT
            : RarePath.RESTORE);
  }

  /** The same with nothing to tell the node so, as when its files are copied back by hand. */
  public void rollBack(Disk backup) {
    kill();
    world.trace(name, () -> "is set back to a backup");
    disk = backup.copy();
    losses++;
    hosts.values().forEach(ChannelHost::rewind);
    auditRestore();
  }

  @Override
  public String toString() {
    return name;
  }

  void freeze(long restores) {
    if (disk.restores < restores) {
      disk.markLoss(restores);
      hosts.values().forEach(host -> host.tell(Input.Signal.CONNECTED));
    }
  }

  Disk disk() {
    return disk;
  }

  History history() {
    return history;
  }

  /** Runs a step later, unless the process has died by then. */
  void after(long millis, Runnable action) {
    int planner = life;
    world.steps.after(
        millis,
        () -> {
          if (life == planner) {
            action.run();
          }
        });
  }

  Misbehavior misbehavior() {
    return misbehavior;
  }

  /** How often the node has lost data. No message outlives that. */
  int losses() {
    return losses;
  }

  Optional<ChannelHost> find(ChannelId id) {
    return Optional.ofNullable(hosts.get(id));
  }

  ChannelHost open(ChannelParams params, Node counterparty) {
    Opening opening = new Opening(params, address(), counterparty.key.publicKey(), disk.restores);
    disk.journals.put(params.id(), new ArrayList<>(List.of(opening)));
    ChannelHost host = new ChannelHost(this, counterparty, ChannelState.of(opening));
    hosts.put(params.id(), host);
    return host;
  }

  /** A write takes time, and the process may die just before it or just after it. */
  void write(Runnable change, Runnable then) {
    after(
        1 + world.random.nextInt(20),
        () -> {
          Crash crash = crashes.get();
          if (crash != Crash.BEFORE_WRITE) {
            change.run();
          }
          if (crash == Crash.NONE) {
            then.run();
          } else {
            world.pathCounts.count(
                crash == Crash.BEFORE_WRITE
                    ? RarePath.CRASH_BEFORE_WRITE
                    : RarePath.CRASH_AFTER_WRITE);
            kill();
            world.steps.after(world.faults.outageMillis(), this::start);
          }
        });
  }

  /** The outbox: one transaction for a key, and another only after that one has reverted. */
  void submit(ChannelHost host, Submission job) {
    Set<String> keys = disk.outboxKeys;
    if (!keys.contains(job.key())
        && misbehavior.submits(host, job.call())
        && gas.send(job.call(), () -> keys.remove(job.key()))) {
      keys.add(job.key());
      if (job.call() instanceof LedgerCall.Dispute && job.deadline() != null) {
        world.pathCounts.count(RarePath.DISPUTE_ANSWERED);
      }
    }
  }

  void count(ChannelState stored) {
    risks.count(stored.id(), Risks.of(stored, carried, Settings.TIMING, watcher.view()));
    risks.dropPromises(stored.id(), lockId -> Risks.isAnswered(stored, lockId));
  }

  Trust trust(Address asset) {
    ChainView view = watcher.view();
    return view.hasGas()
        ? Trust.NOT_NEEDED
        : Trust.within(risks, carried.get(asset).revealCost(view.gas()), channel -> unsecuredLimit);
  }

  NodeContext surroundings(Node counterparty) {
    return new NodeContext(
        key,
        Settings.TIMING,
        carried,
        hub,
        hub ? new HubRouter() : Router.NONE,
        risks,
        disk.restores,
        watcher.view(),
        world.network.isConnected(this, counterparty),
        /* guarded= */ false,
        asset -> unsecuredLimit,
        asset -> restrictions.getOrDefault(counterparty, Restriction.NONE),
        watcher::revealedSecret);
  }

  /** The open channel with a node in which this one has the most of an asset. */
  Optional<ChannelHost> bestFor(Address counterparty, Address asset) {
    return hosts.values().stream()
        .filter(
            host ->
                host.counterparty().address().equals(counterparty)
                    && host.state().status() == ChannelStatus.OPEN)
        .max(Comparator.comparing(host -> host.state().available(asset)));
  }

  private final class HubRouter implements Router {
    @Override
    public Optional<Route> find(Asset from, Hop hop) {
      HopTerms terms =
          new HopTerms(Settings.FEE, rate, Settings.TIMING.hopGap(), Settings.DISPUTE_TIMEOUT);
      return bestFor(hop.node(), hop.asset().token())
          .map(host -> new Route(host.id(), List.of(terms), payerLocks));
    }

    @Override
    public ForwardLimits limits(Address asset) {
      return limits;
    }

    @Override
    public int payerLocks(Address asset) {
      return payerLocks;
    }

    @Override
    public HubLoad load() {
      int forwards = load.forwards();
      int payers = load.payers();
      for (ChannelHost host : hosts.values()) {
        forwards += host.recentForwards();
        payers += Integer.signum(host.recentForwards());
      }
      return new HubLoad(forwards, payers);
    }

    @Override
    public Amount frontedLimit(Asset incoming) {
      return frontedLimit;
    }

    @Override
    public Amount crossChainLimit(Asset outgoing) {
      return crossChainLimit;
    }

    @Override
    public int payerSharePercent(Asset outgoing) {
      return limits.payerSharePercent();
    }
  }

  private void auditRestore() {
    PaymentTables payments = disk.payments;
    Set<PaymentId> tries = new HashSet<>();
    Map<PaymentId, Amount> charges = new HashMap<>();
    for (OpenPayment open : payments.open.values()) {
      tries.addAll(open.attempts());
      if (open.charge() != null) {
        charges.put(open.id(), open.charge().amount());
      }
    }
    world.auditor.restored(address(), payments.open.keySet(), tries);
    for (Address asset : payments.limits.keySet()) {
      world.auditor.budgetRestored(address(), asset, payments.spent(asset), charges);
    }
  }

  private void poll() {
    if (up) {
      watcher.poll();
    }
  }
}
