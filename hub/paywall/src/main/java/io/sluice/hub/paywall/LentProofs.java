package io.sluice.hub.paywall;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.util.thread.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * The proofs that the node has lent to this paywall's requests. The node takes back a proof that is
 * neither renewed nor confirmed as spent, so a paywall that dies keeps none.
 */
final class LentProofs {
  static final Duration TERM = Duration.ofSeconds(15);

  private static final Duration BETWEEN_REMINDERS = TERM.dividedBy(3);

  private final NodeLink node;
  private final Scheduler timer;

  /** A loan runs out while the node is away. Its proof must not serve a second request for that. */
  private final Map<LockHash, Loan> open = new ConcurrentHashMap<>();

  LentProofs(NodeLink node, Scheduler timer) {
    this.node = node;
    this.timer = timer;
  }

  /** Takes the proof and what it is to buy, as {@code paywall_redeem} does. */
  CompletableFuture<Loan> borrow(LockHash hash, ObjectNode proof) {
    return open.containsKey(hash)
        ? CompletableFuture.failedFuture(
            Reason.PROOF_IN_USE.exception("another request has the proof just now"))
        : new Loan(hash, proof).begin();
  }

  /** The first of {@link #spend} and {@link #giveBack} ends it. Both complete after one try. */
  final class Loan {
    private final LockHash hash;
    private final String request = UUID.randomUUID().toString();
    private final ObjectNode redemption;
    private volatile boolean last;
    private Scheduler.@Nullable Task renewal;
    private @Nullable CompletableFuture<Void> ended;

    private Loan(LockHash hash, ObjectNode proof) {
      this.hash = hash;
      this.redemption = proof.put("requestId", request).put("lendSeconds", TERM.toSeconds());
    }

    /** Whether the proof has come back as often as it may. */
    boolean isLast() {
      return last;
    }

    /** It goes on telling a node that is away. */
    synchronized CompletableFuture<Void> spend() {
      if (ended == null) {
        stopRenewing();
        ended = confirm();
      }
      return ended;
    }

    /**
     * One try is enough, as the loan runs out by itself.
     *
     * @param details further parameters of {@code paywall_release}
     */
    synchronized CompletableFuture<Void> giveBack(ObjectNode details) {
      if (ended == null) {
        stopRenewing();
        ended = tell("paywall_release", name().setAll(details)).thenRun(this::forget);
      }
      return ended;
    }

    /** For a request that has not reached the service. */
    CompletableFuture<Void> giveBackUnused() {
      return giveBack(Json.object().put("unused", true));
    }

    private CompletableFuture<Loan> begin() {
      return node.call(HttpClients.PAID, "paywall_redeem", redemption)
          .thenApply(
              lent -> {
                last = lent.path("last").asBoolean();
                open.put(hash, this);
                renewLater();
                return this;
              })
          .exceptionallyCompose(
              error ->
                  (mayBeLentAfter(error)
                          ? giveBackUnused()
                          : CompletableFuture.completedFuture(null))
                      .thenCompose(tried -> CompletableFuture.failedFuture(error)));
    }

    private synchronized void renewLater() {
      renewal = timer.schedule(this::renew, BETWEEN_REMINDERS);
    }

    private synchronized void renew() {
      if (ended == null) {
        renewLater();
        Faults.log(tell("paywall_redeem", redemption));
      }
    }

    private void stopRenewing() {
      if (renewal != null) {
        renewal.cancel();
      }
    }

    private CompletableFuture<Void> confirm() {
      return tell("paywall_confirm", name())
          .thenAccept(
              heard -> {
                if (heard) {
                  forget();
                } else {
                  timer.schedule(() -> Faults.log(confirm()), BETWEEN_REMINDERS);
                }
              });
    }

    private void forget() {
      open.remove(hash, this);
    }

    private ObjectNode name() {
      return Json.object().put("lockHash", hash.toString()).put("requestId", request);
    }
  }

  /** A payment that is not settled may still happen, but its proof was not lent. */
  private static boolean mayBeLentAfter(Throwable error) {
    return RefusedException.in(error)
        .map(RefusedException::reason)
        .map(reason -> reason.mayHaveHappened() && reason != Reason.NOT_SETTLED)
        .orElse(true);
  }

  /** False if the node has not taken it. */
  private CompletableFuture<Boolean> tell(String method, JsonNode params) {
    return node.call(HttpClients.PAID, method, params).handle((answer, error) -> error == null);
  }
}
