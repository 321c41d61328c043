package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Gas;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Turns the watcher's progress and the wall clock into a view that never goes backwards. */
final class Freshness {
  private final Clock clock;
  private final Duration staleness;

  // Only the watcher's thread writes these.
  private volatile Instant headTime = Instant.EPOCH;
  private volatile Instant confirmedTime = Instant.EPOCH;
  private volatile Instant caughtUpWith = Instant.EPOCH;
  private volatile Instant heardAt;
  private volatile boolean headInFuture;
  private volatile boolean halted;

  Freshness(Clock clock, Duration staleness) {
    this.clock = clock;
    this.staleness = staleness;
    this.heardAt = clock.instant();
  }

  /** Ignores a head from the future, since the view's time may never go back. */
  void sawHead(Block head) {
    heardAt = clock.instant();
    headInFuture = isInFuture(head);
    if (!headInFuture) {
      headTime = later(headTime, head.time());
    }
  }

  /** Every event up to this block is stored. */
  void confirmed(Block block) {
    headTime = later(headTime, block.time());
    confirmedTime = later(confirmedTime, block.time());
  }

  /** Every event that counts under this head is stored. */
  void caughtUp(Block head) {
    if (!isInFuture(head)) {
      caughtUpWith = later(caughtUpWith, head.time());
    }
  }

  void halted(boolean value) {
    halted = value;
  }

  boolean isHalted() {
    return halted;
  }

  Instant headTime() {
    return headTime;
  }

  /** Whether the block was made after the last confirmed one, as far as that is known. */
  boolean isAfterConfirmed(Block block) {
    return !confirmedTime.equals(Instant.EPOCH) && block.time().isAfter(confirmedTime);
  }

  /** Whether its provider seems to stand still. */
  boolean isOld(Block head) {
    return head.isDoubtful(clock.instant(), staleness);
  }

  /** Whether another provider might have a better head. */
  boolean isDoubtful(Block head) {
    return head.time().isBefore(headTime) || isOld(head);
  }

  /** Reads the fields in the reverse order of their writes, so that the view is consistent. */
  ChainView view(Gas gas) {
    boolean fresh = !halted && !headInFuture && isRecent(caughtUpWith);
    Instant confirmed = confirmedTime;
    return new ChainView(headTime, confirmed, fresh, gas);
  }

  /** Whether the head is stale for want of any answer, and not because the chain stands still. */
  boolean isCutOff() {
    return !isRecent(caughtUpWith)
        && heardAt.plus(staleness.dividedBy(2)).isBefore(clock.instant());
  }

  Optional<Instant> freshUntil() {
    if (halted || headInFuture) {
      return Optional.of(Instant.EPOCH);
    }
    return Optional.of(caughtUpWith)
        .filter(time -> !time.equals(Instant.EPOCH))
        .map(time -> time.plus(staleness));
  }

  Optional<String> alarm() {
    Instant head = headTime;
    if (headInFuture) {
      return Optional.of(
          "the chain's head is in the future: check this machine's clock. On a local chain, its time may have been moved on");
    }
    if (head.equals(Instant.EPOCH)) {
      return Optional.of(
          "no block has been seen yet. The node may be starting; or its providers may be down, over their quota or still syncing, or have a wrong URL or key");
    }
    if (!isRecent(head)) {
      long age = Duration.between(head, clock.instant()).toSeconds();
      return Optional.of("the head is stale: the newest block is " + age + " s old. " + whyStale());
    }
    return halted || isRecent(caughtUpWith)
        ? Optional.empty()
        : Optional.of(
            "the watcher has not caught up with the chain. It may be reading a backlog, its providers may limit or refuse queries for logs, or the database may be slow");
  }

  private String whyStale() {
    return isCutOff()
        ? "No provider answers: they may be down or over their quota, a URL or key may be wrong, or this machine's network may be down"
        : "The provider may be still syncing or stuck, this machine's clock may be ahead, or the chain may have halted or mine only on demand (then use geth --dev.period 1, or anvil --block-time 1)";
  }

  private boolean isRecent(Instant time) {
    return !time.plus(staleness).isBefore(clock.instant());
  }

  private boolean isInFuture(Block head) {
    return head.time().isAfter(clock.instant().plus(staleness));
  }

  private static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }
}
