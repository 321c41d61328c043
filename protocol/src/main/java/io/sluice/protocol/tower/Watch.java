package io.sluice.protocol.tower;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.chain.RevealSteps;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A watchtower's view of one client's channel. Only the brief is stored: the rest is read from the
 * chain again.
 *
 * @param finishedAt the chain's time when the tower saw the channel paid out
 */
public record Watch(
    Address client,
    Brief brief,
    OnChain onChain,
    RevealSteps reveals,
    @Nullable Instant finishedAt) {
  /** A reorg may undo the payout. An OP-stack chain can drop up to 12 hours of blocks. */
  private static final Duration KEPT_AFTER_PAYOUT = Duration.ofDays(1);

  public static Watch of(Address client, Brief brief) {
    return new Watch(
        client, Briefs.merge(brief, brief, client), OnChain.NOTHING, RevealSteps.NONE, null);
  }

  public Watch given(Brief newer) {
    return new Watch(client, Briefs.merge(brief, newer, client), onChain, reveals, finishedAt);
  }

  /** Anyone can deposit any token, so only what bears on the brief is kept. */
  public Watch after(ChainEvent event) {
    boolean matters =
        event instanceof ChainEvent.Disputed
            || event instanceof ChainEvent.Concluded
            || (event instanceof ChainEvent.PaidOut paid && brief.assets().contains(paid.asset()));
    return matters ? new Watch(client, brief, onChain.after(event), reveals, finishedAt) : this;
  }

  /** After a reorg, until the channel has been read from the chain again. */
  public Watch unread() {
    return new Watch(client, brief, OnChain.NOTHING, reveals, null);
  }

  /** Takes on the reveals that have fallen due, and drops those that are over. */
  public Watch at(ChainView chain, Timing timing, Function<Address, Amount> revealCost) {
    boolean disputed = onChain.dispute() != null || brief.disputeRequest() != null;
    List<Claim> claims =
        claims().stream()
            .filter(claim -> claim.paysForItsSecret(revealCost.apply(claim.lock().asset())))
            .sorted(Comparator.comparing((Claim claim) -> claim.lock().amount()).reversed())
            .toList();
    return new Watch(
        client,
        brief,
        onChain,
        reveals.next(claims, chain, timing, claim -> disputed, all -> all),
        finishedAt == null && chain.fresh() && isFinished() ? chain.headTime() : finishedAt);
  }

  /** What must be on its way to the chain now. */
  public List<Submission> submissions(ChainView chain, Predicate<LockHash> revealed) {
    List<Submission> due = new ArrayList<>(reveals.submissions());
    DisputeSteps steps = new DisputeSteps(brief.params(), brief.aliceHalf(), brief.bobHalf());
    ChainEvent.Disputed dispute = onChain.dispute();
    if (onChain.concluded()) {
      due.addAll(steps.payOutTheRest(dispute, /* mayBeClosed= */ true, unpaidAssets()));
    } else if (dispute != null) {
      steps.answer(dispute, chain).ifPresent(due::add);
      steps.settle(dispute, chain, revealed, unpaidAssets()).ifPresent(due::add);
    } else if (brief.disputeRequest() != null && !brief.assets().isEmpty()) {
      due.add(steps.start(brief.disputeRequest()));
    }
    return due;
  }

  public boolean isFinished() {
    return onChain.concluded() && unpaidAssets().isEmpty();
  }

  public boolean mayBeForgotten(ChainView chain) {
    return finishedAt != null
        && isFinished()
        && chain.confirmedTime().isAfter(finishedAt.plus(KEPT_AFTER_PAYOUT));
  }

  private List<Address> unpaidAssets() {
    return brief.assets().stream().filter(asset -> !onChain.payouts().containsKey(asset)).toList();
  }

  private List<Claim> claims() {
    if (brief.secrets().isEmpty() || onChain.concluded()) {
      return List.of();
    }
    Map<LockHash, Secret> known =
        brief.secrets().stream().collect(Collectors.toMap(Secret::hash, secret -> secret));
    return brief.halfPaying(client).half().locks().stream()
        .flatMap(
            lock ->
                Optional.ofNullable(known.get(lock.hash()))
                    .map(secret -> new Claim(lock, secret))
                    .stream())
        .toList();
  }
}
