package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.history.FollowedPayment;
import io.sluice.hub.history.HistoryStore;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs what the payment rules have decided, and gives them the outcome. */
public final class PaymentEffects {
  private static final Logger LOG = LoggerFactory.getLogger(PaymentEffects.class);
  private static final Duration ASK_AGAIN_AFTER = Duration.ofSeconds(5);
  private static final Set<Reason> FINAL = Set.of(Reason.SHUTTING_DOWN, Reason.STORAGE_FAILED);
  private static final Backoff UNTIL_STORED =
      Backoff.endless(Duration.ofMillis(100), Duration.ofSeconds(5));

  /**
   * A node that has just started needs a moment to reach its hub. Its retries wait so long for
   * that.
   */
  private static final Duration TO_RECONNECT = Duration.ofSeconds(30);

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final HistoryStore store;
  private final Planner planner;
  private final Scheduler scheduler;
  private final RefundGate refunds;
  private final AtomicInteger pausing = new AtomicInteger();
  private final long startedNanos;

  private PaymentEffects(
      LocalNode local, Chains chains, Channels channels, HistoryStore store, Planner planner) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.store = store;
    this.planner = planner;
    this.refunds = new RefundGate(id -> store.followed(id).isPresent());
    this.scheduler = local.scheduler();
    this.startedNanos = scheduler.nanoTime();
  }

  /**
   * Takes up the payments that were open when the node stopped. No new one may start before it
   * ends.
   */
  public static CompletableFuture<?> start(
      LocalNode local, Chains chains, Channels channels, HistoryStore store, Planner planner) {
    store.runEffectsWith(new PaymentEffects(local, chains, channels, store, planner)::run);
    List<PaymentInput> open =
        store
            .openPayments()
            .<PaymentInput>map(payment -> new PaymentInput.Woke(payment.id()))
            .toList();
    return open.isEmpty() ? CompletableFuture.completedFuture(true) : store.advance(open);
  }

  /** The commands for one channel go together. */
  private void run(List<PaymentEffect> effects, Instant decidedAt) {
    Map<ChannelId, List<Input.Give>> commands = new LinkedHashMap<>();
    for (PaymentEffect effect : effects) {
      if (effect instanceof PaymentEffect.Give give) {
        commands.computeIfAbsent(give.channel(), channel -> new ArrayList<>()).add(give.command());
      } else if (effect instanceof PaymentEffect.Inquire inquiry) {
        // It must not overtake a command that the last lead of a cluster has sent.
        scheduler.after(
            channels.settlingTime(), () -> inquire(inquiry.channel(), inquiry.attempt()));
      } else if (effect instanceof PaymentEffect.Plan plan && plan.afterPause()) {
        planAfterPause(plan.payment(), decidedAt);
      } else if (effect instanceof PaymentEffect.Plan plan) {
        plan(plan.payment());
      } else if (effect instanceof PaymentEffect.Distrust distrust) {
        planner.distrust(distrust.path());
      } else if (effect instanceof PaymentEffect.Suspect suspect) {
        planner.suspect(suspect.shortage(), suspect.asset());
      } else if (effect instanceof PaymentEffect.Release release) {
        channels.tell(release.channel(), release.answer());
      } else {
        throw MissingCase.of(PaymentEffect.class, effect);
      }
    }
    commands.forEach((channel, given) -> give(channel, given, decidedAt));
  }

  private void give(ChannelId channel, List<Input.Give> commands, Instant decidedAt) {
    // Found now, since by the time of the answer an id may be another payment's.
    List<Optional<FollowedPayment>> followed =
        commands.stream().map(command -> store.followed(command.payment())).toList();
    local
        .background()
        .watch(
            "giving a channel its payments",
            channels
                .askAll(channel, List.copyOf(commands), decidedAt)
                .exceptionally(error -> refusalsAfter(error, channel, commands))
                .thenAccept(
                    refusals -> {
                      for (int i = 0; i < commands.size(); i++) {
                        Failure refusal = refusals.get(i);
                        if (refusal == null) {
                          followed.get(i).ifPresent(FollowedPayment::onTaken);
                        } else {
                          onRefused(commands.get(i).payment(), refusal, followed.get(i));
                        }
                      }
                    }));
  }

  /** If the commands may have been taken, the channel is asked, and never told again. */
  private Map<Integer, Failure> refusalsAfter(
      Throwable error, ChannelId channel, List<Input.Give> commands) {
    Optional<RefusedException> certain = RefusedException.certainIn(error);
    if (certain.isEmpty()) {
      commands.forEach(command -> inquire(channel, command.payment()));
      return Map.of();
    }
    return IntStream.range(0, commands.size())
        .boxed()
        .collect(Collectors.toMap(index -> index, index -> certain.get().failure()));
  }

  private void onRefused(PaymentId attempt, Failure refusal, Optional<FollowedPayment> followed) {
    feedBack(
        new PaymentInput.Refused(
            attempt, refusal, !followed.map(FollowedPayment::beginRefusal).orElse(false)));
  }

  private void inquire(ChannelId channel, PaymentId attempt) {
    // Whoever opens the history next asks about its open payments.
    if (store.isClosed()) {
      return;
    }
    channels
        .ask(channel, new Input.Inquire(attempt))
        .exceptionally(
            error -> {
              LOG.warn(
                  "Payment {} stays pending until its channel answers: {}",
                  attempt,
                  error.getMessage());
              scheduler.after(ASK_AGAIN_AFTER, () -> inquire(channel, attempt));
              return null;
            });
  }

  private void planAfterPause(OpenPayment refund, Instant now) {
    refunds.leave(refund.id());
    scheduler.after(
        RefundRules.pauseOf(
            refund.payment(), now, pausing.incrementAndGet(), ThreadLocalRandom.current()),
        () -> {
          pausing.decrementAndGet();
          plan(refund);
        });
  }

  private void plan(OpenPayment open) {
    local
        .background()
        .watch(
            "planning a payment's next try",
            scheduler
                .until(() -> canReach(open), TO_RECONNECT.minus(scheduler.since(startedNanos)))
                .thenComposeAsync(ready -> planner.nextTry(open, refunds), scheduler)
                .<PaymentInput>thenApply(PaymentInput.Planned::new)
                .exceptionally(
                    error ->
                        new PaymentInput.NoRoute(
                            open.id(),
                            open.nextAttempt(),
                            Faults.forPeer(error, "no route was found")))
                .thenAccept(this::feedBack));
  }

  private boolean canReach(OpenPayment open) {
    return canReach(open.requiredChannel().orElse(open.payment().channel()))
        && open.payment().parts().stream().allMatch(part -> canReach(part.channel()));
  }

  private boolean canReach(ChannelId id) {
    ChannelRow channel = channels.directory().get(id).row();
    return local.isConnected(channel.counterparty())
        && chains.get(channel.chainId()).view().fresh();
  }

  /** Nothing else would repeat the input, and it does no harm twice. */
  private void feedBack(PaymentInput input) {
    local
        .background()
        .watch(
            "storing a payment's next step",
            scheduler.retry(
                UNTIL_STORED,
                error ->
                    RefusedException.in(error)
                        .filter(refusal -> FINAL.contains(refusal.reason()))
                        .isEmpty(),
                () -> store.advance(List.of(input))));
  }
}
