package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.PaymentSamples.ASSET;
import static io.sluice.protocol.payment.PaymentSamples.CHANNEL;
import static io.sluice.protocol.payment.PaymentSamples.EXPIRY;
import static io.sluice.protocol.payment.PaymentSamples.HUB;
import static io.sluice.protocol.payment.PaymentSamples.INVOICE;
import static io.sluice.protocol.payment.PaymentSamples.SECRET;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.PaymentTables;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Refunds of an invoice of 100. */
class RefundRulesTest {
  private static final PrivateKey PAYER = new PrivateKey(Hashes.keccak("payer"));
  private static final RefundAddress BACK =
      new RefundAddress(
          PAYER.address(),
          Duration.ZERO,
          List.of(HUB),
          new SealingKeyPair(PAYER).key(),
          Bytes32.ZERO);
  private static final InvoiceState PAID = paid(INVOICE, SECRET, BACK);
  private static final PaymentId BACK_ID = new PaymentId("back");
  private static final Failure OFFLINE = Reason.PEER_OFFLINE.because("away");
  private static final List<Failure> FAILURES =
      List.of(
          OFFLINE,
          Reason.NO_CAPACITY.because("short").at(HUB),
          Reason.INTERRUPTED.because("stopped"),
          Reason.FEE_TOO_HIGH.because("dear"),
          Reason.SECRET_KNOWN.because("out"));

  private PaymentTables tables = withInvoice();
  private long losses;

  /**
   * Orders, repeats, plans, outcomes, cancels, restarts and a loss come in any order and any
   * batches.
   */
  @Test
  void whatIsPaidOrMayStillBeNeverExceedsTheInvoice() {
    int fullyRefunded = 0;
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      tables = withInvoice();
      losses = 0;
      Map<PaymentId, Long> alive = new LinkedHashMap<>();
      long paid = 0;
      for (int step = 0; step < 80; step++) {
        losses += random.nextInt(150) == 0 ? 1 : 0;
        List<PaymentInput> batch = new ArrayList<>();
        for (int left = random.nextInt(1, 4); left > 0; left--) {
          PaymentId id = new PaymentId("refund-" + random.nextInt(8));
          OpenPayment open = tables.book(losses).open(id).orElse(null);
          PaymentId attempt =
              open == null || open.attempts().isEmpty() ? null : open.attempts().get(0);
          Failure failure = FAILURES.get(random.nextInt(FAILURES.size()));
          if (open == null) {
            batch.add(start(id, 25L * random.nextInt(1, 4), false));
          } else if (random.nextInt(8) == 0) {
            batch.add(
                random.nextBoolean()
                    ? new PaymentInput.Woke(id)
                    : new PaymentInput.Cancel(id, null));
          } else if (attempt == null) {
            batch.add(random.nextBoolean() ? planned(open) : noRoute(open, failure));
          } else if (alive.containsKey(attempt) && random.nextBoolean()) {
            paid += alive.remove(attempt);
            batch.add(new PaymentInput.Reported(new Report.Succeeded(attempt, 1, SECRET, null)));
          } else if (alive.remove(attempt) != null) {
            batch.add(failed(attempt, failure));
          }
        }
        for (PaymentEffect effect : decide(batch.toArray(PaymentInput[]::new)).effects()) {
          if (effect instanceof PaymentEffect.Give give) {
            assertThat(losses).as("seed %d", seed).isZero();
            Input.SendLock lock = (Input.SendLock) give.command();
            assertThat(alive.put(lock.payment(), lock.plan().amount().units().longValue()))
                .isNull();
          }
        }
        assertThat(paid + alive.values().stream().mapToLong(Long::longValue).sum())
            .as("seed %d", seed)
            .isLessThanOrEqualTo(100);
        assertThat(invoice().payer().refunded()).isEqualTo(Amount.of(paid));
      }
      fullyRefunded += paid == 100 ? 1 : 0;
    }
    assertThat(fullyRefunded).isGreaterThan(20);
  }

  @Test
  void aRefundWaitsThroughAnyNumberOfDeadTriesAndWritesNothingWhileNothingChanges() {
    decide(start(BACK_ID, 60, false));
    for (int round = 0; round < 3 * Retrying.MAX_TRIES; round++) {
      decide(planned(open()));
      decide(failed(open().attempts().get(0), OFFLINE.at(HUB)));
      assertThat(open().avoided()).as("each round may still learn").isNotEmpty();
      decide(noRoute(open(), Reason.NO_ROUTE.because("none")));
      assertThat(open().payment().details().waitingFor()).isEqualTo(OFFLINE.at(HUB));
    }
    decide(noRoute(open(), OFFLINE));

    PaymentDecision again = decide(noRoute(open(), OFFLINE));
    assertThat(again.events()).isEmpty();
    assertThat(again.effects()).containsExactly(new PaymentEffect.Plan(open(), true));
    assertThat(invoice().refundable()).isEqualTo(Amount.of(40));
  }

  @Test
  void aLossEndsAWaitingRefundAndKeepsItsAmountUsed() {
    decide(start(BACK_ID, 60, false));
    decide(noRoute(open(), OFFLINE));
    losses++;

    assertThat(decide(new PaymentInput.Woke(BACK_ID)).effects()).isEmpty();
    assertThat(tables.book(losses).sent(BACK_ID).orElseThrow().result().failure().reason())
        .isEqualTo(Reason.HISTORY_LOST);
    assertThat(invoice().refundable()).isEqualTo(Amount.of(40));
  }

  @Test
  void onlyARefundWithNoTryAliveIsCancelledAndALatePlanThenSendsNothing() {
    decide(start(BACK_ID, 60, false));
    decide(planned(open()));
    assertThat(decide(new PaymentInput.Cancel(BACK_ID, null)).events()).isEmpty();
    decide(failed(open().attempts().get(0), OFFLINE.at(HUB)));
    assertThat(decide(new PaymentInput.Cancel(BACK_ID, "another token")).events()).isEmpty();

    assertThat(decide(new PaymentInput.Cancel(BACK_ID, null), planned(open())).effects()).isEmpty();
    assertThat(invoice().refundable()).isEqualTo(Amount.of(100));
  }

  @Test
  void aCancelFreesNeitherTheRestOfATabNorWhatOldDataMayHavePaid() {
    PaymentId rest = new PaymentId("rest");
    decide(start(BACK_ID, 60, false), start(rest, 30, true));
    assertThat(decide(new PaymentInput.Cancel(rest, null)).events()).isEmpty();
    losses++;

    assertThat(decide(new PaymentInput.Cancel(BACK_ID, null)).events()).isNotEmpty();
    assertThat(invoice().refundable()).isEqualTo(Amount.of(10));
  }

  @Test
  void anOldRefundAsksOftenUnlessManyWaitOrItsLocksFail() {
    decide(start(BACK_ID, 60, false));
    decide(noRoute(open(), OFFLINE));
    assertThat(pauseAfterADay(1)).isLessThanOrEqualTo(Duration.ofSeconds(5));
    assertThat(pauseAfterADay(10_000)).isBetween(Duration.ofSeconds(150), Duration.ofMinutes(5));

    decide(planned(open()));
    decide(
        failed(open().attempts().get(0), Reason.UNKNOWN_INVOICE.because("no").at(PAYER.address())));
    assertThat(pauseAfterADay(1)).isGreaterThanOrEqualTo(Duration.ofSeconds(150));
  }

  @Test
  void aRefundAddressThatNamesThePayeeIsNone() {
    RefundAddress self =
        new RefundAddress(
            INVOICE.terms().payee(), Duration.ZERO, List.of(), BACK.key(), Bytes32.ZERO);

    assertThat(new RefundRules.Issued(another("self", self), false).fault().map(Failure::reason))
        .contains(Reason.NOT_REFUNDABLE);
  }

  @Test
  void aFeeThatComesOutOfARefundStillCountsAgainstTheInvoice() {
    decide(start(BACK_ID, 60, true));
    decide(planned(RefundRules.delivering(open(), Amount.of(57))));
    assertThat(open().order().mostToLock()).isEqualTo(Amount.of(60));
    assertThat(open().payment().amount()).isEqualTo(Amount.of(57));
    decide(
        new PaymentInput.Reported(new Report.Succeeded(open().attempts().get(0), 1, SECRET, null)));

    assertThat(invoice().payer().refunded()).isEqualTo(Amount.of(60));
  }

  @Test
  void aRefundOfSeveralInvoicesTakesOnlyFromThoseOfItsOwnPayer() {
    RefundAddress other =
        new RefundAddress(HUB, Duration.ZERO, List.of(), BACK.key(), Bytes32.ZERO);
    InvoiceState second = another("second", BACK);
    List<InvoiceState> all = List.of(PAID, PAID, another("other", other), second);

    assertThat(order(all, 130, true).details().refunds())
        .containsExactly(
            new PaymentDetails.Share(PAID.hash(), Amount.of(100)),
            new PaymentDetails.Share(second.hash(), Amount.of(30)));
    assertThatThrownBy(() -> order(all, 201, true)).hasMessageContaining("more than was paid");
  }

  private PaymentDecision decide(PaymentInput... inputs) {
    PaymentDecision decision = PaymentRules.decide(tables.book(losses), List.of(inputs));
    decision.events().forEach(tables::store);
    return decision;
  }

  private Duration pauseAfterADay(int waiting) {
    return RefundRules.pauseOf(
        open().payment(), Instant.EPOCH.plus(Duration.ofDays(1)), waiting, new Random(1));
  }

  private OpenPayment open() {
    return tables.book(losses).open(BACK_ID).orElseThrow();
  }

  private InvoiceState invoice() {
    return tables.book(losses).issued(PAID.hash()).orElseThrow().state();
  }

  /** As a caller orders it that has read the invoice before any other refund. */
  private static PaymentInput start(PaymentId id, long amount, boolean feeInside) {
    InvoiceOrder order = order(List.of(PAID), amount, feeInside);
    return new PaymentInput.Start(
        new PaymentPlan(pending(id, order), order, null, List.of()), null);
  }

  private static InvoiceOrder order(List<InvoiceState> invoices, long amount, boolean feeInside) {
    return RefundRules.order(
        invoices.stream().map(one -> new RefundRules.Issued(one, false)).toList(),
        Amount.of(amount),
        null,
        feeInside,
        EXPIRY,
        Bytes32.ZERO);
  }

  private static PaymentInput planned(OpenPayment open) {
    InvoiceTerms terms = open.order().terms();
    return new PaymentInput.Planned(
        new PaymentPlan(
            pending(open.id(), open.order()),
            open.order(),
            new Input.SendLock(
                open.nextAttempt(),
                ASSET.token(),
                terms.hash(),
                LockPlan.direct(terms.amount(), EXPIRY),
                LockNote.NONE),
            List.of(new Stop(HUB, ASSET), new Stop(terms.payee(), ASSET))));
  }

  private static PaymentInput noRoute(OpenPayment open, Failure why) {
    return new PaymentInput.NoRoute(open.id(), open.nextAttempt(), why);
  }

  private static PaymentInput failed(PaymentId attempt, Failure why) {
    return new PaymentInput.Reported(new Report.Failed(attempt, 1, why));
  }

  private static PaymentRecord pending(PaymentId id, InvoiceOrder order) {
    InvoiceTerms terms = order.terms();
    return new PaymentRecord(
        id,
        PaymentRecord.Direction.SENT,
        PaymentRecord.Kind.REFUND,
        Instant.EPOCH,
        ASSET.ledger().chainId(),
        CHANNEL,
        terms.payee(),
        ASSET.token(),
        terms.amount(),
        Amount.ZERO,
        "",
        new PaymentRecord.LockTerms(terms.hash(), EXPIRY, "", null, null, order.details()),
        null,
        PaymentRecord.Result.PENDING);
  }

  private static InvoiceState another(String name, RefundAddress back) {
    SealedPayment payment = SealedPayment.to(INVOICE, Amount.of(100), "", Hashes.keccak(name));
    return paid(
        new SignedInvoice(INVOICE.terms().paidWith(payment, EXPIRY), INVOICE.signature()),
        payment.secret(),
        back);
  }

  private static InvoiceState paid(SignedInvoice invoice, Secret secret, RefundAddress back) {
    return InvoiceState.open(invoice, secret)
        .refundableTo(back)
        .at(InvoiceState.Stage.PAID, List.of());
  }

  private static PaymentTables withInvoice() {
    PaymentTables tables = new PaymentTables();
    tables.keep(PAID);
    return tables;
  }
}
