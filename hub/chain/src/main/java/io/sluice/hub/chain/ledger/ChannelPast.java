package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out one channel's events at a confirmed block, from its state at the head. What no later
 * log has changed held at the confirmed block too. The rest is looked up in older logs.
 */
final class ChannelPast {
  private final LedgerLogs logs;
  private final BlockSearch blocks;
  private final ChannelParams params;
  private final Predicate<ChainEvent.Withdrawn> known;
  private final ChannelId id;
  private final Block at;
  private final List<LedgerLog> later;
  private final List<Fact> deposits = new ArrayList<>();
  private final List<Fact> withdrawals = new ArrayList<>();
  private final List<Fact> ending = new ArrayList<>();

  /** One event of the answer, known or still to be found. */
  private static final class Fact {
    private final Predicate<ChainEvent> test;
    private final boolean required;
    private @Nullable ChainEvent event;

    private Fact(Predicate<ChainEvent> test, boolean required) {
      this.test = test;
      this.required = required;
    }
  }

  ChannelPast(
      LedgerLogs logs,
      BlockSearch blocks,
      ChannelParams params,
      Predicate<ChainEvent.Withdrawn> known,
      LedgerTail.View tail) {
    this.logs = logs;
    this.blocks = blocks;
    this.params = params;
    this.known = known;
    this.id = params.id();
    this.at = tail.confirmed();
    this.later = tail.logs().stream().filter(log -> log.channel().equals(Optional.of(id))).toList();
  }

  /** Deposits, withdrawals, the dispute, the conclusion and payouts, in that order. */
  List<ChainEvent> events(LedgerViews.State state, Map<Address, LedgerViews.Totals> totals) {
    if (later.stream().anyMatch(log -> log.content() instanceof LedgerLog.Opened)) {
      return List.of();
    }
    if (state.status() == LedgerViews.Status.CONCLUDED) {
      addEnding(ChainEvent.Concluded.class::isInstance);
    }
    totals.forEach(this::addAsset);
    search();
    List<ChainEvent> events = new ArrayList<>(found(deposits));
    events.addAll(found(withdrawals));
    dispute(state).ifPresent(events::add);
    events.addAll(found(ending));
    return List.copyOf(events);
  }

  private void addAsset(Address asset, LedgerViews.Totals totals) {
    addParty(params.alice().signer(), asset, totals.aliceDeposited(), totals.aliceWithdrawn());
    addParty(params.bob().signer(), asset, totals.bobDeposited(), totals.bobWithdrawn());
    if (totals.paidOut()) {
      addEnding(event -> event instanceof ChainEvent.PaidOut paid && paid.asset().equals(asset));
    }
  }

  private void addParty(Address party, Address asset, Amount deposited, Amount withdrawn) {
    Predicate<ChainEvent> deposit =
        event ->
            event instanceof ChainEvent.Deposited in
                && in.party().equals(party)
                && in.asset().equals(asset);
    if (!deposited.isZero()) {
      Fact fact = new Fact(deposit, false);
      fact.event = isLater(deposit) ? null : new ChainEvent.Deposited(id, party, asset, deposited);
      deposits.add(fact);
    }
    Predicate<ChainEvent> withdrawal =
        event ->
            event instanceof ChainEvent.Withdrawn out
                && out.party().equals(party)
                && out.asset().equals(asset);
    if (isLater(withdrawal)) {
      withdrawals.add(new Fact(withdrawal, false));
    } else if (!withdrawn.isZero()) {
      Fact fact =
          new Fact(
              withdrawal.and(event -> ((ChainEvent.Withdrawn) event).total().equals(withdrawn)),
              true);
      ChainEvent.Withdrawn total =
          new ChainEvent.Withdrawn(id, party, asset, withdrawn, Bytes32.ZERO);
      fact.event = known.test(total) ? total : null;
      withdrawals.add(fact);
    }
  }

  private void addEnding(Predicate<ChainEvent> test) {
    if (!isLater(test)) {
      ending.add(new Fact(test, true));
    }
  }

  private boolean isLater(Predicate<ChainEvent> test) {
    return later.stream().flatMap(log -> log.event().stream()).anyMatch(test);
  }

  /** Looks backwards, since what a channel missed is mostly recent, as far as its first deposit. */
  private void search() {
    List<Fact> missing = new ArrayList<>();
    Stream.of(deposits, withdrawals, ending)
        .flatMap(List::stream)
        .filter(fact -> fact.event == null)
        .forEach(missing::add);
    if (missing.isEmpty()) {
      return;
    }
    List<LedgerLog> used = new ArrayList<>();
    Optional<LedgerLog> end =
        logs.newestOfChannel(
            id,
            blocks.firstBlock(),
            at.number(),
            log -> {
              if (missing.removeIf(fact -> take(fact, log))) {
                used.add(log);
              }
              return missing.isEmpty() || log.content() instanceof LedgerLog.Opened;
            });
    if (end.isEmpty() || missing.stream().anyMatch(fact -> fact.required)) {
      throw logs.leftOut("a log of channel " + id);
    }
    logs.requireOnChain(used);
  }

  private boolean take(Fact fact, LedgerLog log) {
    fact.event = log.event().filter(it -> it.channel().equals(id)).filter(fact.test).orElse(null);
    return fact.event != null;
  }

  private Optional<ChainEvent> dispute(LedgerViews.State state) {
    if (state.deadlineSeconds() == 0) {
      return Optional.empty();
    }
    Instant deadline = BlockTimes.ofSeconds(state.deadlineSeconds());
    Instant began = deadline.minus(params.disputeTimeout());
    // A close may replace the held halves too.
    if (!isLater(ChainEvent.Concluded.class::isInstance)
        && later.stream().noneMatch(log -> log.content() instanceof LedgerLog.Disputed)) {
      return logs.withHalvesFrom(
          new LedgerLog.Disputed(id, deadline, state.aliceHalf(), state.bobHalf()),
          () -> blocks.firstFrom(began),
          at.number());
    }
    List<LedgerLog> during =
        logs.ofChannel(id, blocks.firstFrom(began), blocks.firstFrom(deadline.plusSeconds(1)) - 1);
    logs.requireOnChain(during.subList(Math.max(0, during.size() - 1), during.size()));
    Optional<ChainEvent> newest =
        logs.events(during).stream()
            .filter(ChainEvent.Disputed.class::isInstance)
            .reduce((older, newer) -> newer);
    if (newest.isEmpty() && began.isBefore(at.time())) {
      throw logs.leftOut("the dispute of channel " + id);
    }
    return newest;
  }

  private static List<ChainEvent> found(List<Fact> facts) {
    return facts.stream().map(fact -> fact.event).filter(Objects::nonNull).toList();
  }
}
