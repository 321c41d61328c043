package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.PaymentSamples.ASSET;
import static io.sluice.protocol.payment.PaymentSamples.HUB;
import static io.sluice.protocol.payment.PaymentSamples.SECRET;
import static io.sluice.protocol.payment.PaymentSamples.direct;
import static io.sluice.protocol.payment.PaymentSamples.invoiceTry;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.simulation.world.PaymentTables;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PaymentRulesTest {
  private static final PaymentId RENT = new PaymentId("rent");
  private static final PaymentId OTHER = new PaymentId("other");
  private static final Failure FEE_TOO_LOW = Reason.FEE_TOO_LOW.because("more").at(HUB);
  private static final Failure CANCELLED = Reason.CANCELLED.because("no");
  private static final Failure INTERRUPTED = Reason.INTERRUPTED.because("stopped");

  private final PaymentTables tables = new PaymentTables();
  private long losses;

  @Test
  void aPaymentEndsOnce() {
    decide(start(RENT));

    assertThat(decide(paid(RENT), paid(RENT), failed(RENT, CANCELLED)).events()).hasSize(1);
    assertThat(decide(failed(RENT, INTERRUPTED), new PaymentInput.Woke(RENT)).events()).isEmpty();
    assertThat(stored(RENT).result().secret()).isEqualTo(SECRET);
  }

  @Test
  void onlyItsLatestTryEndsAPayment() {
    decide(start(RENT), failed(RENT, FEE_TOO_LOW));
    assertThat(decide(failed(RENT, CANCELLED)).events()).isEmpty();
    PaymentInput planned = planned(2);
    PaymentId second = open(RENT).nextAttempt();

    PaymentDecision decision =
        decide(
            planned,
            planned,
            failed(RENT, CANCELLED),
            new PaymentInput.Refused(RENT, CANCELLED, false),
            new PaymentInput.NoRoute(RENT, second, CANCELLED));

    assertThat(decision.effects()).singleElement().isInstanceOf(PaymentEffect.Give.class);
    assertThat(open(RENT).attempts()).containsExactly(second);
    decide(paid(second));
    assertThat(stored(RENT).result().status()).isEqualTo(PaymentRecord.Status.SUCCEEDED);
    assertThat(stored(RENT).fee()).isEqualTo(Amount.of(2));
  }

  @Test
  void aPaymentGivesUpAfterItsLastTry() {
    decide(start(RENT), failed(RENT, FEE_TOO_LOW));
    for (int tries = 1; tries < Retrying.MAX_TRIES; tries++) {
      PaymentId next = open(RENT).nextAttempt();
      decide(planned(1), failed(next, FEE_TOO_LOW));
    }

    assertThat(stored(RENT).result().failure()).isEqualTo(FEE_TOO_LOW);
  }

  @ParameterizedTest
  @CsvSource({"CANCELLED,", "SECRET_KNOWN,SECRET_KNOWN", "HISTORY_LOST,INVOICE_ALREADY_PAID"})
  void anInvoiceIsFreeAfterAFailureUnlessItsSecretIsKnownOrHistoryWasLost(
      Reason failure, @Nullable Reason refusal) {
    decide(start(RENT));
    assertThat(refusalOf(start(OTHER))).isEqualTo(Reason.INVOICE_ALREADY_PAID);
    PaymentInput end = failed(RENT, failure.because("so it ended"));

    PaymentDecision together = PaymentRules.decide(book(), List.of(end, start(OTHER)));
    decide(end);

    assertThat(reasonOf(together.refusals().get(1))).isEqualTo(refusal);
    assertThat(refusalOf(start(OTHER))).isEqualTo(refusal);
  }

  @Test
  void aRefusalLeavesNoTrace() {
    tables.grant(ASSET.token(), Amount.of(101));

    decide(startByToken(RENT), new PaymentInput.Refused(RENT, CANCELLED, false));

    assertThat(book().sent(RENT)).isEmpty();
    assertThat(spent()).isZero();
    assertThat(decide(startByToken(RENT)).effects()).hasSize(1);
  }

  @Test
  void aRefusalEndsAPaymentThatWasShown() {
    tables.grant(ASSET.token(), Amount.of(101));

    decide(startByToken(RENT), new PaymentInput.Refused(RENT, CANCELLED, true));

    assertThat(spent()).isZero();
    PaymentDecision repeat = decide(startByToken(RENT));
    assertThat(repeat.effects()).isEmpty();
    assertThat(repeat.payments().get(0).result().failure()).isEqualTo(CANCELLED);
  }

  @Test
  void eachTrysChargeReplacesTheLast() {
    tables.grant(ASSET.token(), Amount.of(105));
    decide(startByToken(RENT), failed(RENT, FEE_TOO_LOW));
    assertThat(spent()).isEqualTo(101);

    PaymentId second = open(RENT).nextAttempt();
    decide(planned(5), failed(second, FEE_TOO_LOW));
    assertThat(spent()).isEqualTo(105);

    assertThat(decide(planned(6)).effects()).isEmpty();
    assertThat(stored(RENT).result().failure()).isEqualTo(FEE_TOO_LOW);
    assertThat(spent()).isZero();
  }

  @Test
  void theOrdersOfOneBatchShareABudget() {
    tables.grant(ASSET.token(), Amount.of(150));

    PaymentDecision decision =
        decide(startByToken(RENT), new PaymentInput.Start(direct(OTHER, 50), "agent"));

    assertThat(reasonOf(decision.refusals().get(1))).isEqualTo(Reason.BUDGET_EXCEEDED);
    assertThat(spent()).isEqualTo(101);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTokenThatHasEndedGetsNoFurtherTry(boolean nameIsUsedAgain) {
    tables.grant(ASSET.token(), Amount.of(1000));
    decide(startByToken(RENT), failed(RENT, FEE_TOO_LOW));
    tables.revoke();
    if (nameIsUsedAgain) {
      tables.grant(ASSET.token(), Amount.of(1000));
    }

    assertThat(decide(planned(2)).effects()).isEmpty();

    assertThat(stored(RENT).result().failure()).isEqualTo(FEE_TOO_LOW);
    assertThat(spent()).isZero();
    assertThat(refusalOf(startByToken(OTHER)))
        .isEqualTo(nameIsUsedAgain ? null : Reason.UNAUTHORIZED);
  }

  @Test
  void anIdWithOtherTermsIsRefusedAlsoWithinOneBatch() {
    PaymentInput first = new PaymentInput.Start(direct(RENT, 50), null);
    PaymentInput more = new PaymentInput.Start(direct(RENT, 51), null);

    PaymentDecision decision = decide(first, more, first);

    assertThat(decision.effects()).hasSize(1);
    assertThat(decision.payments()).containsOnlyKeys(0, 2);
    assertThat(reasonOf(decision.refusals().get(1))).isEqualTo(Reason.PAYMENT_ID_REUSED);
    decide(paid(RENT));
    assertThat(refusalOf(more)).isEqualTo(Reason.PAYMENT_ID_REUSED);
    assertThat(refusalOf(start(RENT))).isEqualTo(Reason.PAYMENT_ID_REUSED);
  }

  @Test
  void aPaymentFromOldDataGetsNoTryAndKeepsItsCharge() {
    tables.grant(ASSET.token(), Amount.of(1000));
    decide(startByToken(RENT), failed(RENT, FEE_TOO_LOW));
    losses++;

    assertThat(decide(planned(2)).effects()).isEmpty();

    assertThat(reasonOf(stored(RENT).result().failure())).isEqualTo(Reason.HISTORY_LOST);
    assertThat(spent()).isEqualTo(101);
  }

  private PaymentDecision decide(PaymentInput... inputs) {
    PaymentDecision decision = PaymentRules.decide(book(), List.of(inputs));
    decision.events().forEach(tables::store);
    return decision;
  }

  private PaymentBook book() {
    return tables.book(losses);
  }

  private @Nullable Reason refusalOf(PaymentInput order) {
    return reasonOf(decide(order).refusals().get(0));
  }

  private PaymentRecord stored(PaymentId id) {
    return book().sent(id).orElseThrow();
  }

  private OpenPayment open(PaymentId id) {
    return book().open(id).orElseThrow();
  }

  private long spent() {
    return tables.spent(ASSET.token()).longValueExact();
  }

  private PaymentInput planned(long fee) {
    return new PaymentInput.Planned(invoiceTry(RENT, open(RENT).nextAttempt(), fee));
  }

  private static PaymentInput start(PaymentId id) {
    return new PaymentInput.Start(invoiceTry(id, id, 1), null);
  }

  private static PaymentInput startByToken(PaymentId id) {
    return new PaymentInput.Start(invoiceTry(id, id, 1), "agent");
  }

  private static PaymentInput paid(PaymentId attempt) {
    return new PaymentInput.Reported(new Report.Succeeded(attempt, 1, SECRET, null));
  }

  private static PaymentInput failed(PaymentId attempt, Failure failure) {
    return new PaymentInput.Reported(new Report.Failed(attempt, 1, failure));
  }

  private static @Nullable Reason reasonOf(@Nullable Failure failure) {
    return failure == null ? null : failure.reason();
  }
}
