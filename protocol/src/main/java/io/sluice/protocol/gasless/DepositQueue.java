package io.sluice.protocol.gasless;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The deposits that a hub waits for on one chain: whose balance it reads next, and which it
 * submits. It is for one thread at a time.
 *
 * <p>A depositor can make a transaction fail after it is sent, so those that have failed or still
 * may are limited. When that limit binds, the turn goes to the greatest amount times the time it
 * has lain ready. Keys are free, but holding back a deposit takes more funds than it has.
 */
public final class DepositQueue {
  /** How many balances one request reads. */
  public static final int PAGE = 1_000;

  public static final int MAX_FAILURES = 64;
  public static final Duration FAILURE_REFILL = Duration.ofMinutes(2);

  /** How many times a holder's first rest its longest one lasts. */
  private static final int LONGEST_REST = 64;

  private static final Duration FAILURE_REMEMBERED = Duration.ofDays(1);

  private static final Failure TOO_LITTLE =
      Reason.INSUFFICIENT_FUNDS.because("the wallet holds less than the deposit and its fee");

  private final Map<DepositJob.Holding, Entry> entries = new HashMap<>();
  private final Map<ChannelId, Integer> addressCounts = new HashMap<>();
  private final Map<DepositJob.Holding, Rest> rests = new HashMap<>();
  private Allowance failures;
  private int inFlight;

  /** A holder's last failure. It outlasts the job, which the holder can let expire. */
  private record Rest(Failure why, int multiple, Instant until) {}

  /** Each has a share of a page, so a crowd of one kind does not delay the others. */
  private enum Kind {
    AUTHORISED,
    HOLDS_FUNDS,
    OF_A_CUSTOMER,
    OF_A_STRANGER
  }

  private static final class Entry {
    DepositJob job;
    Instant askedAt;
    Instant readAt = Instant.EPOCH;
    Instant pausedUntil = Instant.EPOCH;
    Amount ready = Amount.ZERO;
    double amountSeconds;
    long gas;
    boolean inFlight;
    @Nullable Failure failure;

    Entry(DepositJob job, Instant askedAt) {
      this.job = job;
      this.askedAt = askedAt;
    }

    /** Funds mostly follow soon after the question, so a recent address is read more often. */
    double overdue(Instant now) {
      return secondsBetween(readAt, now) / (secondsBetween(askedAt, now) + 60);
    }
  }

  /** Takes what {@link #failuresRepaidAt} last gave. */
  public DepositQueue(Instant failuresRepaidAt) {
    failures = new Allowance(MAX_FAILURES, FAILURE_REFILL, failuresRepaidAt);
  }

  public Instant failuresRepaidAt() {
    return failures.fullAt();
  }

  /** Whether failed transactions alone keep the hub from sending another. */
  public boolean isExhausted(Instant now) {
    return failures.left(now) <= 0;
  }

  public boolean has(DepositJob job) {
    return find(job).isPresent();
  }

  /** Why the job's last try came to nothing. */
  public Optional<Failure> failureOf(DepositJob job) {
    return find(job).map(entry -> entry.failure);
  }

  /** Takes a job, or says why not. A wallet has one authorisation here at a time. */
  public Optional<Failure> add(DepositJob job, Instant now) {
    Entry old = entries.get(job.holding());
    if (old == null) {
      if (job.authorization() == null) {
        if (addressCounts.getOrDefault(job.channel(), 0)
            >= DepositAdmission.MAX_ADDRESSES_IN_A_CHANNEL) {
          return Optional.of(
              Reason.LIMIT_EXCEEDED.because(
                  "the hub watches %d deposit addresses of this channel already: use one of them"
                      .formatted(DepositAdmission.MAX_ADDRESSES_IN_A_CHANNEL)));
        }
        addressCounts.merge(job.channel(), 1, Integer::sum);
      }
      Entry entry = new Entry(job, now);
      Rest rest = rests.get(job.holding());
      if (rest != null && now.isBefore(rest.until())) {
        entry.failure = rest.why();
        entry.pausedUntil = rest.until();
      }
      entries.put(job.holding(), entry);
    } else if (old.job.equals(job)) {
      old.askedAt = now;
    } else if (old.inFlight || old.failure == null) {
      return Optional.of(Reason.BUSY.because("another deposit from this wallet comes first"));
    } else {
      // The pause stays with the wallet, or a new signature would buy a new try.
      Entry next = new Entry(job, now);
      next.pausedUntil = old.pausedUntil;
      next.gas = old.gas;
      entries.put(job.holding(), next);
    }
    return Optional.empty();
  }

  /**
   * Drops the jobs of closed channels, and the authorisations that could expire before they are
   * mined. Gives the channels whose addresses were dropped.
   */
  public Set<ChannelId> prune(Predicate<ChannelId> isClosed, Instant minedBy) {
    rests.values().removeIf(rest -> rest.until().plus(FAILURE_REMEMBERED).isBefore(minedBy));
    Set<ChannelId> closed = new HashSet<>();
    for (Entry entry : List.copyOf(entries.values())) {
      Authorization signed = entry.job.authorization();
      boolean over =
          isClosed.test(entry.job.channel())
              || (signed != null && !signed.validBefore().isAfter(minedBy));
      if (over && !entry.inFlight) {
        entries.remove(entry.job.holding());
        if (signed == null) {
          addressCounts.remove(entry.job.channel());
          closed.add(entry.job.channel());
        }
      }
    }
    return closed;
  }

  /** The jobs whose balances to read now. */
  public List<DepositJob> page(Predicate<ChannelId> isFunded, Instant now) {
    Map<Kind, Deque<Entry>> kinds = new EnumMap<>(Kind.class);
    entries.values().stream()
        .filter(entry -> !entry.inFlight)
        .sorted(Comparator.comparingDouble(entry -> -entry.overdue(now)))
        .forEach(
            entry ->
                kinds
                    .computeIfAbsent(kindOf(entry, isFunded), kind -> new ArrayDeque<>())
                    .add(entry));
    List<DepositJob> page = new ArrayList<>();
    while (!kinds.isEmpty() && page.size() < PAGE) {
      kinds.values().stream()
          .limit(PAGE - page.size())
          .forEach(kind -> page.add(kind.remove().job));
      kinds.values().removeIf(Deque::isEmpty);
    }
    return page;
  }

  public void onBalance(DepositJob job, Amount balance, Instant now) {
    find(job)
        .ifPresent(
            entry -> {
              Amount ready = job.depositFrom(balance);
              Amount throughout = Collections.min(List.of(ready, entry.ready));
              entry.amountSeconds =
                  ready.isZero() || now.isBefore(entry.pausedUntil)
                      ? 0
                      : entry.amountSeconds
                          + throughout.units().doubleValue() * secondsBetween(entry.readAt, now);
              entry.ready = ready;
              entry.readAt = now;
              if (ready.isZero() && job.authorization() != null) {
                entry.failure = TOO_LITTLE;
              } else if (TOO_LITTLE.equals(entry.failure)) {
                entry.failure = null;
              }
            });
  }

  /**
   * The job whose turn it is, if the hub may risk another transaction.
   *
   * @param read the jobs whose balances are current
   * @param prices by token; empty for one that the hub does not serve now
   */
  public Optional<DepositJob> next(
      List<DepositJob> read, Function<Address, Optional<HubPrices>> prices, Instant now) {
    if (failures.left(now) <= inFlight) {
      return Optional.empty();
    }
    Map<Address, Optional<HubPrices>> today = new HashMap<>();
    ToDoubleFunction<Entry> coinPrice =
        entry ->
            Math.max(
                1,
                today
                    .computeIfAbsent(entry.job.token(), prices)
                    .orElseThrow()
                    .rules()
                    .coinPrice()
                    .units()
                    .doubleValue());
    return read.stream()
        .flatMap(job -> find(job).stream())
        .filter(
            entry -> !entry.inFlight && !entry.ready.isZero() && !now.isBefore(entry.pausedUntil))
        .filter(
            entry ->
                today
                    .computeIfAbsent(entry.job.token(), prices)
                    .filter(price -> mayCover(price, entry))
                    .isPresent())
        .max(
            Comparator.<Entry>comparingDouble(
                    entry -> entry.amountSeconds / coinPrice.applyAsDouble(entry))
                .thenComparingDouble(
                    entry -> entry.ready.units().doubleValue() / coinPrice.applyAsDouble(entry)))
        .map(entry -> entry.job);
  }

  /**
   * Takes the gas that a job needs, and says whether to send it. If not, it is not measured again
   * until its fee covers that much.
   */
  public boolean onMeasured(DepositJob job, long gas, HubPrices prices) {
    Entry entry = find(job).orElse(null);
    if (entry == null) {
      return false;
    }
    if (!prices.covers(job.fee(), gas)) {
      entry.gas = gas;
      entry.failure = Reason.FEE_TOO_LOW.because("the fee does not cover today's gas");
      return false;
    }
    entry.failure = null;
    entry.inFlight = true;
    inFlight++;
    return true;
  }

  /** For a job that cannot be made now. It rests, so that it takes no turn from the others. */
  public void pause(DepositJob job, Failure why, Instant until) {
    find(job)
        .ifPresent(
            entry -> {
              entry.failure = why;
              entry.pausedUntil = until;
              entry.amountSeconds = 0;
            });
  }

  /**
   * For a job that reverts. A holder can make that happen again at no cost, as with a nonce that is
   * used, so each of its rests is twice the one before.
   */
  public void restAfterRevert(DepositJob job, Failure why, Instant now, Duration first) {
    Rest last = rests.get(job.holding());
    int multiple = last == null ? 1 : Math.min(2 * last.multiple(), LONGEST_REST);
    Instant until = now.plus(first.multipliedBy(multiple));
    rests.put(job.holding(), new Rest(why, multiple, until));
    pause(job, why, until);
  }

  /** Ends a job's transaction. An address stays, for what arrives next. */
  public void onEnded(DepositJob job, @Nullable Failure failure, Instant now) {
    Entry entry = find(job).orElseThrow();
    entry.inFlight = false;
    inFlight--;
    entry.ready = Amount.ZERO;
    entry.amountSeconds = 0;
    entry.gas = 0;
    entry.failure = failure;
    if (failure == null) {
      rests.remove(job.holding());
    }
    if (failure == null && job.authorization() != null) {
      entries.remove(job.holding());
    } else if (failure != null && failure.reason() == Reason.TRANSACTION_FAILED) {
      failures = failures.spent(now);
    }
  }

  /** An address's later deposits need less gas than its first, so only measuring rules one out. */
  private static boolean mayCover(HubPrices prices, Entry entry) {
    return prices.covers(entry.job.fee(), entry.gas);
  }

  private Optional<Entry> find(DepositJob job) {
    return Optional.ofNullable(entries.get(job.holding())).filter(entry -> entry.job.equals(job));
  }

  private static Kind kindOf(Entry entry, Predicate<ChannelId> isFunded) {
    if (!entry.ready.isZero()) {
      return Kind.HOLDS_FUNDS;
    }
    if (entry.job.authorization() != null) {
      return Kind.AUTHORISED;
    }
    return isFunded.test(entry.job.channel()) ? Kind.OF_A_CUSTOMER : Kind.OF_A_STRANGER;
  }

  private static double secondsBetween(Instant from, Instant to) {
    return Math.max(0, to.toEpochMilli() - from.toEpochMilli()) / 1000.0;
  }
}
