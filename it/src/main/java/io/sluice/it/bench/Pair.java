package io.sluice.it.bench;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A payer and a payee. A payment counts once its settlement is co-signed on both their channels.
 */
final class Pair {
  private static final Amount AMOUNT = Amount.of(1_000_000);
  private static final Amount DEPOSIT = new Amount(BigInteger.TEN.pow(21));

  private static final long OFFLINE_PAUSE_MILLIS = 100;

  final MemoryPeer payer;
  final MemoryPeer payee;
  private final BenchChain chain;
  private final BenchHub hub;
  private final PaymentCounter counter;
  private final Executor rules;
  private final Map<Long, PendingPayment> pending = new HashMap<>();
  private final Map<Long, Long> numberByUnsettledLock = new HashMap<>();
  private List<Leg> legs = List.of();
  private @Nullable LockPlan plan;
  private Instant plannedAt = Instant.EPOCH;
  private long lastNumber;
  private long payerVersion;
  private int wantedInFlight;
  private Executor afterPayment = Runnable::run;
  private volatile long succeeded;

  private volatile @Nullable Probe probe;

  /** Waits for the success of a payment that starts after a moment. */
  private record Probe(long afterNanos, CompletableFuture<Duration> paid) {}

  private static final class PendingPayment {
    final long startNanos;
    int channelsLeft = 2;

    PendingPayment(long startNanos) {
      this.startNanos = startNanos;
    }
  }

  Pair(BenchChain chain, BenchHub hub, PeerThreads threads, PaymentCounter counter) {
    this.chain = chain;
    this.hub = hub;
    this.counter = counter;
    this.rules = threads.rules;
    this.payer = new MemoryPeer(chain.shared(), threads, hub.address(), this::onPayerDecision);
    this.payee =
        new MemoryPeer(
            chain.shared(), threads, hub.address(), (state, reports) -> onPayeeReports(reports));
  }

  void open() {
    payer.open(hub.nextAddress());
    payee.open(hub.nextAddress());
  }

  /** A hub quotes only once it has funds in the payee's channel. */
  void askForTerms() {
    QuoteMessage request =
        new QuoteMessage.QuoteRequest(
            chain.asset(), List.of(new Stop(payee.address(), chain.asset())));
    legs = payer.ask(request, QuoteMessage.Quote.class).legsFrom(hub.address()).orElseThrow();
  }

  Stream<LedgerCall.Deposit> deposits() {
    Address token = chain.asset().token();
    return Stream.of(
        new LedgerCall.Deposit(payer.state().params(), payer.address(), token, DEPOSIT),
        new LedgerCall.Deposit(payee.state().params(), hub.address(), token, DEPOSIT));
  }

  /** Whether both peers and the hub hold exactly what the counted payments add up to. */
  boolean balancesAreRight() {
    BigInteger count = BigInteger.valueOf(succeeded);
    Amount spent =
        succeeded == 0
            ? Amount.ZERO
            : new Amount(legs.get(0).terms().price(AMOUNT).orElseThrow().units().multiply(count));
    Amount received = new Amount(AMOUNT.units().multiply(count));
    return holds(payer, List.of(DEPOSIT.minus(spent), spent))
        && holds(payee, List.of(received, DEPOSIT.minus(received)));
  }

  /** How long after that moment a payment first succeeded that had not started before it. */
  CompletableFuture<Duration> paysAfter(long nanos) {
    Probe next = new Probe(nanos, new CompletableFuture<>());
    probe = next;
    return next.paid();
  }

  /** Where the next payment starts once one has succeeded. Call it on the thread of the rules. */
  void startNextOn(Executor executor) {
    afterPayment = executor;
  }

  /** Call it on the thread of the rules. */
  void keepInFlight(int payments) {
    wantedInFlight = payments;
    refill();
  }

  /** Call it on the thread of the rules. */
  void startPayment(long dueNanos) {
    long number = ++lastNumber;
    Bytes data = Bytes.of(ByteBuffer.allocate(Long.BYTES).putLong(number).array());

    pending.put(number, new PendingPayment(dueNanos));
    counter.onStart();
    payer.tell(
        new Input.SendLock(
            new PaymentId(Long.toString(number)),
            chain.asset().token(),
            payee.secretFor(data).hash(),
            plan(),
            new LockNote(LockNote.Purpose.INVOICE, List.of(), data, "")));
  }

  /** Every payment has the same amount, so one plan serves for a block. */
  private LockPlan plan() {
    Instant now = chain.shared().view().headTime();
    if (plan == null || !now.equals(plannedAt)) {
      plan = LockPlan.through(legs, AMOUNT, now, now.plus(chain.config().lockTime()));
      plannedAt = now;
    }
    return plan;
  }

  private boolean holds(MemoryPeer peer, List<Amount> expected) {
    ChannelState state = peer.state();
    Address token = chain.asset().token();
    return List.of(state.spendable(peer.address(), token), state.spendable(hub.address(), token))
            .equals(expected)
        && hub.balancesOf(state.id()).equals(expected);
  }

  private void onPayerDecision(ChannelState state, List<Report> reports) {
    for (Report report : reports) {
      if (!(report instanceof Report.Sent sent)) {
        continue;
      }
      long number = Long.parseLong(sent.payment().value());
      if (sent instanceof Report.Failed failed && wasNeverSent(failed)) {
        pending.remove(number);
        counter.onTakenBack();
        CompletableFuture.delayedExecutor(OFFLINE_PAUSE_MILLIS, TimeUnit.MILLISECONDS, rules)
            .execute(this::refill);
      } else if (sent instanceof Report.Failed failed) {
        counter.onFailure(
            Objects.requireNonNull(pending.remove(number)).startNanos, failed.failure());
        refill();
      } else {
        counter.onSecret(Objects.requireNonNull(pending.get(number)).startNanos);
        numberByUnsettledLock.put(sent.lockId(), number);
      }
    }
    // The payer has the secret a round trip before its settlement is co-signed.
    if (state.outgoing().base().version() == payerVersion) {
      return;
    }
    payerVersion = state.outgoing().base().version();
    numberByUnsettledLock
        .entrySet()
        .removeIf(
            entry ->
                state.outgoing().intents().find(entry.getKey()).isEmpty()
                    && onSettled(entry.getValue()));
  }

  /** A payer whose hub has just died refuses a new payment at once, and a user would wait. */
  private static boolean wasNeverSent(Report.Failed failed) {
    return failed.lockId() == 0
        && failed.failure().reason() == Reason.PEER_OFFLINE
        && failed.failure().node() == null;
  }

  private void onPayeeReports(List<Report> reports) {
    for (Report report : reports) {
      if (report instanceof Report.LockEnded ended && ended.failure() == null) {
        onSettled(ByteBuffer.wrap(ended.note().payeeData().toBytes()).getLong());
      }
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the thread of the rules writes.
  private boolean onSettled(long number) {
    PendingPayment payment = Objects.requireNonNull(pending.get(number));
    if (--payment.channelsLeft == 0) {
      pending.remove(number);
      succeeded++;
      Probe waiting = probe;
      if (waiting != null && payment.startNanos - waiting.afterNanos() > 0) {
        waiting.paid().complete(Duration.ofNanos(System.nanoTime() - waiting.afterNanos()));
      }
      counter.onSuccess(payment.startNanos);
      afterPayment.execute(this::refill);
    }
    return true;
  }

  private void refill() {
    while (pending.size() < wantedInFlight) {
      startPayment(System.nanoTime());
    }
  }
}
