package io.sluice.hub.join;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.JoinedHub;
import io.sluice.hub.peer.Openings;
import io.sluice.hub.peer.Peers;
import io.sluice.hub.time.Cancellable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.join.JoinLink;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.wire.bus.PeerAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects a home that was made from a join link to its hub, and opens its first channel. It tries
 * until that channel is stored, across restarts, and never again afterwards.
 */
public final class Joining implements AutoCloseable {
  private static final String ALARM = "The node has yet to join its hub";
  private static final Logger LOG = LoggerFactory.getLogger(Joining.class);
  private static final Duration FIRST_TRY_LIMIT = Duration.ofSeconds(15);
  private static final Duration PAUSE = Duration.ofSeconds(2);
  private static final Duration PAUSE_AFTER_REFUSAL = Duration.ofMinutes(1);

  /** These last until an operator changes something. */
  private static final Set<Reason> REFUSALS =
      Set.of(
          Reason.UNKNOWN_CHAIN,
          Reason.UNKNOWN_ASSET,
          Reason.TIMEOUT_REFUSED,
          Reason.COUNTERPARTY_REFUSED,
          Reason.TOO_MANY_CHANNELS,
          Reason.INVALID_PROPOSAL);

  private final Parts parts;
  private final JoinLink link;
  private final Bytes32 seed;
  private final CompletableFuture<Void> firstTry = new CompletableFuture<>();
  private final Cancellable tries;
  private volatile @Nullable Failure obstacle;
  private volatile long failedAt;
  private volatile boolean ended;

  /**
   * What it works with.
   *
   * @param losses how often the node has lost data
   */
  public record Parts(
      Home home,
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      Peers peers,
      Openings openings,
      LongSupplier losses) {}

  /** It blocks for the first try, so that a node which says that it is ready has its channel. */
  public Joining(Parts parts, JoinedHub hub) {
    this.parts = parts;
    this.link = hub.link();
    this.seed = Objects.requireNonNullElseGet(hub.seed(), () -> Bytes32.random(new SecureRandom()));
    if (hub.seed() == null) {
      parts.home().save(new JoinedHub(link, seed, false));
    }
    this.tries = parts.local().scheduler().repeat("joining the hub", PAUSE, this::tryIfDue);
    parts.local().scheduler().completeAfter(FIRST_TRY_LIMIT, firstTry).join();
  }

  /** The endpoints for TLS over TCP. A stranger cannot have the node dial more than a hub has. */
  static List<PeerAddress> addressesOf(JoinLink link) {
    return link.endpoints().stream()
        .flatMap(
            endpoint -> {
              try {
                return Stream.of(PeerAddress.parse(link.hub() + "@" + endpoint));
              } catch (IllegalArgumentException otherTransport) {
                return Stream.empty();
              }
            })
        .limit(Advert.MAX_ADDRESSES)
        .toList();
  }

  public static boolean isItsAlarm(String alarm) {
    return alarm.startsWith(ALARM);
  }

  public List<String> alarms() {
    Failure why = obstacle;
    return ended
        ? List.of()
        : List.of(ALARM + ", and keeps trying" + (why == null ? "." : ": " + why.detail()));
  }

  @Override
  public synchronized void close() {
    ended = true;
    tries.close();
  }

  private CompletableFuture<?> tryIfDue() {
    Failure last = obstacle;
    if (ended
        || (last != null
            && REFUSALS.contains(last.reason())
            && parts.local().scheduler().since(failedAt).compareTo(PAUSE_AFTER_REFUSAL) < 0)) {
      return completedFuture(null);
    }
    return completedFuture(link)
        .thenCompose(same -> connect())
        .thenCompose(connected -> open())
        .thenRunAsync(this::finish, parts.local().scheduler().blocking())
        .exceptionally(this::failed)
        .whenComplete((done, error) -> firstTry.complete(null));
  }

  /** Success also stores the endpoint, for every later start. */
  private CompletableFuture<Void> connect() {
    CompletableFuture<Void> connected =
        CompletableFuture.failedFuture(Reason.PEER_UNREACHABLE.exception("it has no endpoint"));
    for (PeerAddress address : addressesOf(link)) {
      connected =
          connected.exceptionallyCompose(away -> parts.peers().connect(address).thenRun(() -> {}));
    }
    return connected;
  }

  private CompletableFuture<?> open() {
    if (parts.directory().with(link.hub()).stream().anyMatch(entry -> !entry.row().closed())) {
      return completedFuture(null);
    }
    // The same nonce gets the same channel from a hub whose answer was lost. After a loss of data
    // it must differ, or a hub could make the node use a channel's id a second time.
    Bytes32 nonce = Hashes.keccak(seed + " " + parts.losses().getAsLong());
    return parts.openings().propose(link.hub(), sharedChain(), nonce);
  }

  private ChainConfig sharedChain() {
    return parts.chains().all().stream()
        .map(Chain::config)
        .filter(own -> link.chains().stream().anyMatch(one -> one.ledger().equals(own.ledger())))
        .findFirst()
        .orElseThrow(
            () -> Reason.UNKNOWN_CHAIN.exception("the settings name no ledger of the hub"));
  }

  private synchronized void finish() {
    if (!ended) {
      parts.home().save(new JoinedHub(link, null, true));
      ended = true;
      LOG.info("Joined the hub {}", link.hub());
    }
  }

  /** Only a new reason changes the alarm, since the words may be the hub's. */
  private @Nullable Void failed(Throwable error) {
    Failure why =
        RefusedException.in(error).orElseThrow(() -> new IllegalStateException(error)).failure();
    Failure last = obstacle;
    failedAt = parts.local().scheduler().nanoTime();
    if (!ended && (last == null || last.reason() != why.reason())) {
      obstacle = why;
      LOG.warn("{}, and keeps trying: {}", ALARM, why.detail());
    }
    return null;
  }
}
