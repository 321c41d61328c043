package io.sluice.protocol.liquidity;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A hub's sums, with no locks and no messages. A transaction counts at the next step. */
final class ModelHub {
  static final long DOLLAR = 1_000_000;
  static final Duration STEP = Duration.ofMinutes(5);
  static final Duration DISPUTE_TIMEOUT = Duration.ofDays(3);

  private static final Timing TIMING =
      new Timing(Duration.ofHours(1), STEP, Duration.ofMinutes(2), Duration.ofMinutes(15));

  final List<Party> parties = new ArrayList<>();
  Instant now = Instant.EPOCH.plus(Duration.ofDays(20_000));
  long budget;
  long wallet;
  long channelPercent = 25;
  long gasCost = 4_000;
  long revealCost = 2_000;
  long gasSpent;
  long fees;
  int deposits;
  int withdrawals;
  LiquidityPlan plan;

  private final List<Move> moves = new ArrayList<>();
  private final List<Lease> leases = new ArrayList<>();
  private final List<Payment> waiting = new ArrayList<>();

  /** The other end of a channel, and the hub's side of it. */
  final class Party {
    final ChannelId channel = new ChannelId(new Bytes32(0, 0, 0, parties.size()));
    boolean online = true;
    boolean signs = true;
    boolean rejects;
    boolean barred;
    long theirs;
    Instant closedAt;
    private long deposited;
    private long collected;
    private long paid;
    private long withdrawn;
    private long leaving;
    private RefusedWithdrawals refused = RefusedWithdrawals.NONE;
    private LoanTotal loans = LoanTotal.NONE;
    private Position position =
        new Position(
            channel, true, funds(), BigInteger.ZERO, BigInteger.ZERO, Inflow.NONE, now, null);

    long ours() {
      return isPaidOut() ? 0 : deposited + collected - paid - withdrawn;
    }

    void depositByHand(long amount) {
      deposited += amount;
      wallet -= amount;
    }

    void withdrawByHand(long amount) {
      withdrawn += amount;
      wallet += amount;
    }

    void close() {
      closedAt = now;
      wallet += deposited + collected - paid - withdrawn;
    }

    private long available() {
      return ours() - leaving;
    }

    private boolean isPaidOut() {
      return closedAt != null && !now.isBefore(closedAt);
    }

    private Funds funds() {
      return new Funds(
          units(deposited),
          units(collected),
          units(paid),
          units(withdrawn),
          units(available()),
          units(theirs));
    }
  }

  /** One forward. A payee that does not take it fails it once the hub has the funds. */
  static final class Payment {
    private final Party payer;
    private final Party payee;
    private final long amount;
    private final boolean taken;
    boolean paid;
    boolean waited;
    LiquidityPlan.Shortage refused;

    private Payment(Party payer, Party payee, long amount, boolean taken) {
      this.payer = payer;
      this.payee = payee;
      this.amount = amount;
      this.taken = taken;
    }
  }

  ModelHub(long budget) {
    this.budget = budget;
    this.wallet = 2 * budget;
  }

  Party open(long theirDeposit) {
    Party party = new Party();
    party.theirs = theirDeposit;
    parties.add(party);
    return party;
  }

  Payment offer(Party payer, Party payee, long amount, boolean taken) {
    Payment payment = new Payment(payer, payee, amount, taken);
    if (!forward(payment)) {
      payment.waited = true;
      waiting.add(payment);
    }
    return payment;
  }

  /** Steps until the payment has ended. */
  Payment pay(Party payer, Party payee, long amount) {
    Payment payment = offer(payer, payee, amount, true);
    for (int i = 0; i < 5 && !waiting.isEmpty(); i++) {
      step();
    }
    assertThat(waiting).isEmpty();
    return payment;
  }

  /** Gives the fee. The party buys only if it is told to. */
  long askForCapacity(Party party, long amount, boolean buys) {
    CapacityRules.Offer offer = CapacityRules.offer(facts(), party.channel, units(amount));
    if (offer.lease() != null && (buys || offer.fee().signum() == 0)) {
      leases.removeIf(old -> !old.bought() && old.channel().equals(party.channel));
      leases.add(offer.lease());
    }
    return offer.fee().longValue();
  }

  /** As once the fee of an earlier offer is paid. */
  void claimCapacity(Party party, long amount) {
    leases.add(CapacityRules.sell(facts(), party.channel, units(amount)));
  }

  /** The plan for one payment, while these moves are under way too. */
  LiquidityPlan planWith(List<Move> pending, Party payer, Party payee, long missing) {
    moves.addAll(pending);
    long supplied = payee.deposited + payee.collected + missing;
    return LiquidityRules.decide(
        facts(), List.of(new Need(payee.channel, payer.channel, units(supplied))));
  }

  List<CircleRules.Wish> circlesFor(Party link, long missing, Party... hubs) {
    Need need = new Need(link.channel, link.channel, link.funds().supplied().add(units(missing)));
    return CircleRules.wishes(
        facts(),
        List.of(need),
        Stream.of(hubs).map(party -> party.channel).collect(Collectors.toSet()),
        units(revealCost));
  }

  void pass(Duration time) {
    for (long i = time.dividedBy(STEP); i > 0; i--) {
      step();
    }
  }

  long lent() {
    return LiquidityRules.lent(facts()).longValue();
  }

  long inChannels() {
    return parties.stream().mapToLong(Party::ours).sum();
  }

  void step() {
    Map<Need, Payment> needs = new LinkedHashMap<>();
    for (Payment payment : waiting) {
      Party payee = payment.payee;
      long supplied = payee.deposited + payee.collected + toLock(payment) - payee.available();
      needs.putIfAbsent(new Need(payee.channel, payment.payer.channel, units(supplied)), payment);
    }
    plan = LiquidityRules.decide(facts(), List.copyOf(needs.keySet()));
    plan.refused().forEach((need, why) -> needs.get(need).refused = why);
    moves.addAll(plan.moves());
    plan.moves()
        .forEach(move -> partyOf(move.channel()).leaving = -Math.min(0, move.amount().longValue()));
    for (ChannelId channel : plan.closes()) {
      partyOf(channel).close();
      partyOf(channel).closedAt = now.plus(DISPUTE_TIMEOUT);
      gasSpent += 4 * gasCost;
    }
    now = now.plus(STEP);
    moves.removeIf(this::isRejected);
    moves.replaceAll(this::mine);
    moves.removeIf(move -> !move.counts(now) || partyOf(move.channel()).closedAt != null);
    leases.removeIf(lease -> !lease.until().isAfter(now));
    waiting.removeIf(payment -> payment.refused != null || forward(payment));
  }

  private boolean isRejected(Move move) {
    Party party = partyOf(move.channel());
    boolean rejected = move.pending() && !move.isDeposit() && party.rejects;
    if (rejected) {
      party.leaving = 0;
      party.refused = party.refused.plusOne(now);
    }
    return rejected;
  }

  private Move mine(Move move) {
    Party party = partyOf(move.channel());
    if (!move.pending() || !(move.isDeposit() || party.signs)) {
      return move;
    }
    long amount = move.amount().longValue();
    party.deposited += Math.max(0, amount);
    party.withdrawn -= Math.min(0, amount);
    party.leaving = 0;
    party.loans = party.loans.plus(move);
    wallet -= amount;
    gasSpent += gasCost;
    deposits += move.isDeposit() ? 1 : 0;
    withdrawals += move.isDeposit() ? 0 : 1;
    assertThat(wallet).isNotNegative();
    return move.made();
  }

  private boolean forward(Payment payment) {
    if (payment.payee.available() < toLock(payment)) {
      return false;
    }
    if (payment.taken) {
      long fee = payment.amount / 1_000;
      payment.payer.theirs -= payment.amount + fee;
      payment.payer.collected += payment.amount;
      payment.payee.paid += payment.amount;
      payment.payee.theirs += payment.amount;
      fees += fee;
      payment.paid = true;
    }
    return true;
  }

  private long toLock(Payment payment) {
    return terms().toReceive(units(payment.amount)).longValue();
  }

  private LiquidityFacts facts() {
    LiquidityTerms terms = terms();
    List<LiquidityFacts.OfChannel> channels = new ArrayList<>();
    for (Party party : parties) {
      party.position =
          party
              .position
              .after(party.closedAt == null, party.funds(), now)
              .connected(party.online, now);
      if (!party.isPaidOut()) {
        channels.add(
            new LiquidityFacts.OfChannel(
                party.position, party.loans, terms, party.barred, false, party.refused));
      }
    }
    return new LiquidityFacts(
        now, terms, units(wallet), channels, List.copyOf(moves), List.copyOf(leases));
  }

  private LiquidityTerms terms() {
    return new LiquidityTerms(
        units(budget),
        LiquidityTerms.usualTarget(units(budget)),
        channelPercent,
        Duration.ofDays(7),
        1_000,
        5_000,
        90,
        units(gasCost),
        units(DOLLAR),
        TIMING);
  }

  private Party partyOf(ChannelId channel) {
    return parties.get((int) channel.value().fourth());
  }

  private static BigInteger units(long amount) {
    return BigInteger.valueOf(amount);
  }
}
