package io.sluice.protocol.simulation.world;

import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.simulation.audit.Auditor;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Nodes, a network and a chain on one thread. The same seed and the same orders give the same run.
 */
public final class World {
  private static final int STEP_MILLIS = 500;

  public final StepQueue steps = new StepQueue();
  public final Auditor auditor = new Auditor(steps::now);
  public final RandomGenerator random;
  public final PathCounts pathCounts;
  public final ModelChain chain = new ModelChain(this);
  public final Network network = new Network(this);
  public final TransientFaults faults = new TransientFaults(this);
  public final Users users = new Users(this);
  public DecisionLog decisions = DecisionLog.NONE;
  final Planner planner = new Planner(this);

  private final List<Node> nodes = new ArrayList<>();
  private final @Nullable Consumer<String> trace;

  public World(long seed, PathCounts pathCounts, @Nullable Consumer<String> trace) {
    this.random = new SplittableRandom(seed);
    this.pathCounts = pathCounts;
    this.trace = trace;
    auditor.name(Settings.COIN, "of the coin");
    auditor.name(Settings.TOKEN, "of the token");
  }

  public Node peer(String name) {
    return add(new Node(this, name, false));
  }

  public Node hub(String name) {
    return add(new Node(this, name, true));
  }

  public List<Node> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  /** Opens an empty channel, and returns the proposer's end. */
  public ChannelHost open(Node proposer, Node acceptor) {
    return open(proposer, acceptor, Settings.DISPUTE_TIMEOUT);
  }

  public ChannelHost open(Node proposer, Node acceptor, Duration disputeTimeout) {
    ChannelParams params =
        new ChannelParams(
            Settings.LEDGER,
            new Party(proposer.address(), proposer.address()),
            new Party(acceptor.address(), acceptor.address()),
            disputeTimeout,
            Bytes32.random(random));
    ChannelHost host = proposer.open(params, acceptor);
    acceptor.open(params, proposer);
    network.refresh();
    return host;
  }

  /** The channel ends of the honest nodes. */
  public List<ChannelHost> honestEnds() {
    return nodes.stream().filter(Node::isHonest).flatMap(node -> node.hosts().stream()).toList();
  }

  /** Whether no honest node has anything left to do or to learn. */
  public boolean isQuiet() {
    return chain.isIdle()
        && honestEnds().stream().allMatch(ChannelHost::isIdle)
        && nodes.stream()
            .filter(Node::isHonest)
            .allMatch(node -> node.watcher().hasDeliveredAll() && node.history().isIdle());
  }

  public void run(Duration duration) {
    steps.advance(duration.toMillis());
  }

  /** False if the time ran out first. */
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    long end = steps.millis() + limit.toMillis();
    do {
      steps.advance(STEP_MILLIS);
      if (condition.getAsBoolean()) {
        return true;
      }
    } while (steps.millis() < end);
    return false;
  }

  public Secret newSecret() {
    return new Secret(Bytes32.random(random));
  }

  public boolean chance(double probability) {
    return probability > 0 && random.nextDouble() < probability;
  }

  public <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  public void trace(Object who, Supplier<String> what) {
    if (trace != null) {
      String line =
          String.format(Locale.ROOT, "%8.3f %s %s", steps.millis() / 1000.0, who, what.get());
      for (Node node : nodes) {
        line = line.replace(node.address().toString(), node.toString());
      }
      trace.accept(
          line.replace(Settings.COIN.toString(), "coin")
              .replace(Settings.TOKEN.toString(), "token")
              .replaceAll("Signature\\[[^]]*]", "signed")
              .replaceAll("0x(\\p{XDigit}{4})\\p{XDigit}{60}", "$1"));
    }
  }

  private Node add(Node node) {
    nodes.add(node);
    auditor.name(node.address(), node.toString());
    node.front(Amount.MAX);
    return node;
  }
}
