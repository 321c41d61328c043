package io.sluice.hub.devnet;

import static io.sluice.hub.config.Durations.format;

import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The choices that shape a devnet.
 *
 * @param margin how long before a lock's expiry a node goes to the chain for it
 * @param javaOptions for the nodes' JVMs
 * @param database the first hub's, empty; null for the embedded one
 * @param aliceHasGas if not, she has only tokens, and the hub sends her transactions
 */
public record DevnetPlan(
    Duration disputeTimeout,
    Duration margin,
    Layout layout,
    List<String> javaOptions,
    @Nullable DatabaseUrl database,
    boolean aliceHasGas) {
  private static final Duration CONFIRMATION = Duration.ofSeconds(3);
  private static final Duration SHORTEST_MARGIN = Duration.ofSeconds(5);
  private static final Duration USUAL_MARGIN = Duration.ofSeconds(15);

  /** It has to cover a failover too. */
  private static final Duration CLUSTER_MARGIN = Duration.ofSeconds(40);

  private static final int MARGINS_IN_A_TIMEOUT = 8;
  private static final int MARGINS_FOR_A_GAP = 3;

  /** What a payment has left to reach the payee, once both margins are taken from its lock. */
  private static final Duration TRAVEL = Duration.ofSeconds(5);

  public static final DevnetPlan DEFAULT = timed(null, null);

  public DevnetPlan {
    Duration longest = PolicyConfig.DEFAULT.maxDisputeTimeout();
    if (margin.compareTo(SHORTEST_MARGIN) < 0) {
      throw new IllegalArgumentException("the margin must be at least " + format(SHORTEST_MARGIN));
    }
    if (disputeTimeout.compareTo(longest) > 0) {
      throw new IllegalArgumentException("the dispute timeout can be at most " + format(longest));
    }
    Duration shortestLock = shortestLock(margin, layout);
    if (LockPlan.longestLife(disputeTimeout).compareTo(shortestLock) < 0) {
      throw new IllegalArgumentException(
          "with a margin of %s the dispute timeout must be at least %ss, for a lock to cross the devnet"
              .formatted(format(margin), (shortestLock.toSeconds() * 4 + 2) / 3));
    }
  }

  public static DevnetPlan timed(@Nullable Duration disputeTimeout, @Nullable Duration margin) {
    return timed(disputeTimeout, margin, Layout.SIMPLE);
  }

  /** A time that is left out is chosen to fit the other, and the layout. */
  public static DevnetPlan timed(
      @Nullable Duration disputeTimeout, @Nullable Duration margin, Layout layout) {
    int margins =
        MARGINS_IN_A_TIMEOUT + MARGINS_FOR_A_GAP * (layout.hubCount() + layout.chainCount() - 2);
    Duration chosenMargin =
        margin != null
            ? margin
            : marginFor(
                disputeTimeout, margins, layout.machineCount() > 1 ? CLUSTER_MARGIN : USUAL_MARGIN);
    Duration roomy = Collections.max(List.of(chosenMargin, USUAL_MARGIN)).multipliedBy(margins);
    return new DevnetPlan(
        Objects.requireNonNullElse(disputeTimeout, roomy),
        chosenMargin,
        layout,
        JavaOptions.ofNode(System.getenv()),
        null,
        true);
  }

  public DevnetPlan withJavaOptions(List<String> options) {
    return new DevnetPlan(
        disputeTimeout, margin, layout, List.copyOf(options), database, aliceHasGas);
  }

  public DevnetPlan withDatabase(@Nullable DatabaseUrl url) {
    return new DevnetPlan(disputeTimeout, margin, layout, javaOptions, url, aliceHasGas);
  }

  public DevnetPlan withNoGasForAlice() {
    return new DevnetPlan(disputeTimeout, margin, layout, javaOptions, database, false);
  }

  boolean hasGas(String party) {
    return aliceHasGas || !party.equals(Devnet.ALICE);
  }

  Duration gapBetweenChains() {
    return margin.plus(CONFIRMATION).multipliedBy(2);
  }

  /** A node's settings, with any free ports. */
  NodeConfig nodeConfig(boolean hub, List<Description.Chain> chains) {
    Endpoint any = Endpoint.ANY_LOOPBACK_PORT;
    return NodeConfig.withDefaults(
        hub,
        any,
        any,
        any,
        null,
        PolicyConfig.DEFAULT,
        chains.stream().map(this::chainConfig).toList());
  }

  private ChainConfig chainConfig(Description.Chain chain) {
    // Nearly all of the margin goes to staleness: a busy machine is likelier than a full block.
    Duration inclusion = Duration.ofSeconds(Math.max(2, margin.toSeconds() / 5));
    return new ChainConfig(
        new LedgerId(chain.chainId(), chain.ledger()),
        List.of(chain.rpcUrl()),
        /* startBlock= */ 0,
        Finality.depth(1),
        /* pollInterval= */ Duration.ofMillis(200),
        new Timing(margin, CONFIRMATION, margin.minus(inclusion), inclusion),
        disputeTimeout,
        LockPlan.longestLife(disputeTimeout),
        chain.assets());
  }

  /** One gap for each hub, and a second at the one between two chains. */
  private static Duration shortestLock(Duration margin, Layout layout) {
    return margin
        .plus(CONFIRMATION)
        .multipliedBy(layout.hubCount() + layout.chainCount() - 1L)
        .plus(margin)
        .plus(TRAVEL);
  }

  private static Duration marginFor(
      @Nullable Duration disputeTimeout, int margins, Duration usual) {
    long fitting = disputeTimeout == null ? Long.MAX_VALUE : disputeTimeout.toSeconds() / margins;
    return Duration.ofSeconds(
        Math.max(SHORTEST_MARGIN.toSeconds(), Math.min(usual.toSeconds(), fitting)));
  }
}
