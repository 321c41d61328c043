package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.PaymentSamples.ASSET;
import static io.sluice.protocol.payment.PaymentSamples.CHANNEL;
import static io.sluice.protocol.payment.PaymentSamples.EXPIRY;
import static io.sluice.protocol.payment.PaymentSamples.HUB;
import static io.sluice.protocol.payment.PaymentSamples.INVOICE;
import static io.sluice.protocol.payment.PaymentSamples.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.PaymentTables;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An invoice for 100, with a fee limit of 5. Each part costs 1. */
class PartRulesTest {
  private static final PaymentId RENT = new PaymentId("rent");
  private static final InvoiceOrder ORDER =
      new InvoiceOrder(INVOICE, new PayLimits(ASSET, Amount.of(5), null));
  private static final PartTag TAG = new PartTag(Bytes32.ZERO, Amount.of(100), EXPIRY);
  private static final Failure SHORT = Reason.NO_CAPACITY.because("short").at(HUB);
  private static final Failure WAITED =
      Reason.INVOICE_NOT_COVERED.because("late").at(INVOICE.terms().payee());

  private final PaymentTables tables = new PaymentTables();
  private long losses;

  @BeforeEach
  void startInTwoParts() {
    tables.grant(ASSET.token(), Amount.of(104));
    decide(new PaymentInput.Start(plan(0, 60, 40), "agent"));
  }

  @Test
  void aDeadPartIsReplacedAndThePaymentEndsWithItsLastPart() {
    assertThat(decide(failed(2, SHORT))).hasAtLeastOneElementOfType(PaymentEffect.Suspect.class);
    assertThat(Remainder.of(open()).amount()).isEqualTo(Amount.of(40));
    assertThat(decide(planned(25, 15))).hasSize(2);

    decide(paid(1), paid(4), paid(4));
    assertThat(stored().isPending()).isTrue();
    decide(paid(5));

    assertThat(stored().result().secret()).isEqualTo(SECRET);
    assertThat(stored().parts()).hasSize(3).allMatch(part -> part.status() == Status.SUCCEEDED);
    assertThat(stored().fee()).isEqualTo(Amount.of(3));
    assertThat(spent()).isEqualTo(103);
  }

  @ParameterizedTest
  @ValueSource(strings = {"41", "8 8 8 8 8", "10 10 10 10"})
  void partsAboveTheAmountTheFeeLimitOrTheBudgetAreNotSent(String amounts) {
    decide(failed(2, SHORT));

    assertThat(decide(planned(Stream.of(amounts.split(" ")).mapToLong(Long::parseLong).toArray())))
        .isEmpty();

    decide(failed(1, WAITED));
    assertThat(stored().result().failure()).isEqualTo(SHORT);
    assertThat(spent()).isZero();
  }

  @Test
  void aPlanFromBeforeAnotherPartEndedIsVoid() {
    decide(failed(2, SHORT));
    PaymentInput late = planned(40);

    assertThat(decide(failed(1, SHORT), late))
        .doesNotHaveAnyElementsOfTypes(PaymentEffect.Give.class);
    assertThat(Remainder.of(open()).amount()).isEqualTo(Amount.of(100));
  }

  @Test
  void onceTheSecretIsKnownNoPartIsReplacedAndTheBudgetKeepsWhatWasPaid() {
    assertThat(decide(paid(1), failed(2, SHORT)))
        .doesNotHaveAnyElementsOfTypes(PaymentEffect.Plan.class);

    assertThat(stored().result().failure().reason()).isEqualTo(Reason.PARTLY_PAID);
    assertThat(stored().parts())
        .extracting(PaymentRecord.Part::status)
        .containsExactly(Status.SUCCEEDED, Status.FAILED);
    assertThat(spent()).isEqualTo(61);
    assertThat(tables.book(0).paying(SECRET.hash())).isPresent();
  }

  @Test
  void aSecretThatIsOutHoldsTheInvoiceWhateverFailsLast() {
    decide(failed(1, Reason.SECRET_KNOWN.because("out")), failed(2, SHORT));

    assertThat(stored().result().failure().reason()).isEqualTo(Reason.SECRET_KNOWN);
  }

  @Test
  void partsThatWaitedInVainStartOverOnlyOnceAllAreDead() {
    assertThat(decide(failed(1, WAITED))).doesNotHaveAnyElementsOfTypes(PaymentEffect.Plan.class);
    assertThat(decide(failed(2, WAITED))).hasAtLeastOneElementOfType(PaymentEffect.Plan.class);
    assertThat(Remainder.of(open()).tag()).isNull();
  }

  @Test
  void aRestartAsksAboutEachPartAndRepeatsALostOneInItsChannel() {
    assertThat(decide(new PaymentInput.Woke(RENT)))
        .hasSize(2)
        .hasOnlyElementsOfType(PaymentEffect.Inquire.class);

    decide(failed(2, Reason.INTERRUPTED.because("stopped")));

    assertThat(Remainder.of(open()).channel()).isEqualTo(CHANNEL);
    assertThat(Remainder.of(open()).tag()).isEqualTo(TAG);
  }

  @Test
  void partsFromOldDataAreNotReplacedAndKeepTheirCharge() {
    losses++;
    decide(failed(1, SHORT), failed(2, SHORT));

    assertThat(stored().result().failure().reason()).isEqualTo(Reason.HISTORY_LOST);
    assertThat(spent()).isEqualTo(102);
  }

  private List<PaymentEffect> decide(PaymentInput... inputs) {
    PaymentDecision decision = PaymentRules.decide(tables.book(losses), List.of(inputs));
    decision.events().forEach(tables::store);
    return decision.effects();
  }

  private OpenPayment open() {
    return tables.book(losses).open(RENT).orElseThrow();
  }

  private PaymentRecord stored() {
    return tables.book(losses).sent(RENT).orElseThrow();
  }

  private long spent() {
    return tables.spent(ASSET.token()).longValueExact();
  }

  private PaymentInput planned(long... amounts) {
    return new PaymentInput.Planned(plan(open().tries(), amounts));
  }

  private static PaymentPlan plan(int tries, long... amounts) {
    PaymentPlan whole = PaymentSamples.invoiceTry(RENT, RENT, 0);
    LockNote note = new LockNote(LockNote.Purpose.INVOICE, List.of(), Bytes.EMPTY, TAG.asMeta());
    List<PaymentPlan.PlannedPart> parts = new ArrayList<>();
    for (long amount : amounts) {
      Hop last = new Hop(INVOICE.terms().payee(), ASSET, Amount.of(amount), EXPIRY);
      LockPlan lock = new LockPlan(Amount.of(amount + 1), EXPIRY, List.of(last));
      PaymentId attempt = OpenPayment.attempt(RENT, tries + parts.size() + 1);
      parts.add(
          new PaymentPlan.PlannedPart(
              CHANNEL,
              new Input.SendLock(attempt, ASSET.token(), SECRET.hash(), lock, note),
              whole.path()));
    }
    return PaymentPlan.inParts(whole.payment(), ORDER, parts);
  }

  private static PaymentInput paid(int part) {
    return new PaymentInput.Reported(
        new Report.Succeeded(OpenPayment.attempt(RENT, part), part, SECRET, null));
  }

  private static PaymentInput failed(int part, Failure failure) {
    return new PaymentInput.Reported(
        new Report.Failed(OpenPayment.attempt(RENT, part), part, failure));
  }
}
