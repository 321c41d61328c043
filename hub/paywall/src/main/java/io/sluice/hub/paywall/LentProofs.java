package io.sluice.hub.paywall;

import io.sluice.api.Request;
import io.sluice.api.paywall.ConfirmProof;
import io.sluice.api.paywall.ProofRedirect;
import io.sluice.api.paywall.RedeemProof;
import io.sluice.api.paywall.ReleaseProof;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The proofs that the node has lent to this paywall's requests. The node takes back a proof that is
 * neither renewed nor confirmed as spent, so a paywall that dies keeps none.
 */
final class LentProofs implements AutoCloseable {
  static final Duration TERM = Duration.ofSeconds(15);

  private static final Duration RENEWAL_INTERVAL = TERM.dividedBy(3);
  private static final Backoff CONFIRMATIONS = Backoff.endless(RENEWAL_INTERVAL, RENEWAL_INTERVAL);
  private static final int CALLS_AT_ONCE = 1_024;

  private final ApiClient node;
  private final Scheduler scheduler;

  /** Each call takes a connection, and renewals pile up while the node does not answer. */
  private final FairQueue calls;

  /** The node forgets a loan that runs out, so the paywall itself refuses a proof that is here. */
  private final Map<LockHash, Loan> open = new ConcurrentHashMap<>();

  private volatile boolean closed;

  LentProofs(ApiClient node, Scheduler scheduler) {
    this.node = node;
    this.scheduler = scheduler;
    this.calls = new FairQueue(CALLS_AT_ONCE, NodeLink.TIME_LIMIT, scheduler, scheduler);
  }

  /** Asks the node to lend the proof, and renews the loan until it is ended. */
  CompletableFuture<Loan> borrow(RedeemProof redemption) {
    Loan loan = new Loan(redemption.withLendSeconds(TERM));
    return open.containsKey(loan.hash)
        ? CompletableFuture.failedFuture(
            Reason.PROOF_IN_USE.exception("another request has the proof just now"))
        : loan.begin();
  }

  /** Stops all renewals and repeats. The loans that are left run out. */
  @Override
  public void close() {
    closed = true;
    open.values()
        .forEach(loan -> loan.ending.complete(() -> CompletableFuture.completedFuture(null)));
  }

  /**
   * One request's loan. The first call of {@link #spend} or a release ends it, and later ones
   * change nothing. Their future completes after one try to tell the node, and never fails.
   */
  final class Loan {
    private final RedeemProof redemption;
    private final LockHash hash;

    /** Completed, once, with the call that tells the node how the loan ends. */
    private final CompletableFuture<Supplier<CompletableFuture<Void>>> ending =
        new CompletableFuture<>();

    private final CompletableFuture<Void> ended = ending.thenCompose(Supplier::get);
    private volatile boolean last;

    private Loan(RedeemProof redemption) {
      this.redemption = redemption;
      this.hash = redemption.preImage().hash();
    }

    /** Whether the proof has been released as often as it may be, so that this use spends it. */
    boolean isLast() {
      return last;
    }

    /** If the node does not take the confirmation, it is repeated in the background. */
    CompletableFuture<Void> spend() {
      ending.complete(this::confirm);
      return ended;
    }

    /** Makes the proof good again, and also for the target of a redirect if one is given. */
    CompletableFuture<Void> release(@Nullable ProofRedirect redirect) {
      return endWith(new ReleaseProof(hash, redemption.requestId(), null, redirect));
    }

    /** For a request that has not reached the service. */
    CompletableFuture<Void> releaseUnused() {
      return endWith(new ReleaseProof(hash, redemption.requestId()).withUnused(true));
    }

    private CompletableFuture<Loan> begin() {
      return call(redemption)
          .thenApply(
              use -> {
                last = use.last();
                open.put(hash, this);
                scheduler.repeatUntil(ending, RENEWAL_INTERVAL, this::renew);
                return this;
              })
          .exceptionallyCompose(
              error ->
                  (mayBeLentAfter(error)
                          ? releaseUnused()
                          : CompletableFuture.completedFuture(null))
                      .thenCompose(tried -> CompletableFuture.failedFuture(error)));
    }

    private void renew() {
      scheduler.background().watch("renewing the loan of a proof", tryOnce(redemption));
    }

    /** One try is enough, since the loan runs out by itself. */
    private CompletableFuture<Void> endWith(ReleaseProof release) {
      ending.complete(() -> tryOnce(release).thenRun(this::forget));
      return ended;
    }

    private CompletableFuture<Void> confirm() {
      ConfirmProof confirmation = new ConfirmProof(hash, redemption.requestId());
      CompletableFuture<Void> tried = new CompletableFuture<>();
      Supplier<CompletableFuture<Boolean>> attempt =
          () ->
              tryOnce(confirmation)
                  .whenComplete(
                      (taken, never) -> {
                        if (taken) {
                          forget();
                        }
                        tried.complete(null);
                      });
      scheduler
          .background()
          .watch(
              "confirming a spent proof",
              scheduler.poll(CONFIRMATIONS, attempt, taken -> taken || closed));
      return tried;
    }

    private void forget() {
      open.remove(hash, this);
    }
  }

  /** {@code NOT_SETTLED} says that the payment may still happen, but the proof was not lent. */
  private static boolean mayBeLentAfter(Throwable error) {
    return RefusedException.in(error)
        .map(RefusedException::reason)
        .map(reason -> reason.mayHaveHappened() && reason != Reason.NOT_SETTLED)
        .orElse(true);
  }

  /**
   * Whether the node took the call. A failure is not logged: it would be once for each buyer, and
   * {@link PaymentHandler} reports an outage.
   */
  private CompletableFuture<Boolean> tryOnce(Request<?> request) {
    return call(request).handle((answer, error) -> error == null);
  }

  private <R> CompletableFuture<R> call(Request<R> request) {
    return calls.await(this).thenCompose(turn -> turn.during(() -> node.callAsync(request)));
  }
}
