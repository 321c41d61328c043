package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.PaymentSamples.ASSET;
import static io.sluice.protocol.payment.PaymentSamples.CHANNEL;
import static io.sluice.protocol.payment.PaymentSamples.EXPIRY;
import static io.sluice.protocol.payment.PaymentSamples.HUB;
import static io.sluice.protocol.payment.PaymentSamples.INVOICE;
import static io.sluice.protocol.payment.PaymentSamples.SECRET;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.payment.InvoiceState.Stage;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.TransferId;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InvoicePartsTest {
  private static final Instant NOW = EXPIRY.minusSeconds(600);
  private static final PartTag TAG = tag(1);
  private static final Outcome REVEALED = new Outcome.Revealed(SECRET);

  private final WaitingParts waiting = new WaitingParts();
  private InvoiceState state = InvoiceState.open(INVOICE, SECRET);

  @Test
  void theLastPartReleasesTheOthersAndTheInvoiceIsPaidWithTheLastToEnd() {
    assertThat(ask(TAG, 1, 60, NOW)).isEqualTo(InvoiceDecision.NOTHING);
    assertThat(ask(TAG, 1, 60, NOW)).as("a repeat counts once").isEqualTo(InvoiceDecision.NOTHING);

    InvoiceDecision last = ask(TAG, 2, 40, NOW);

    assertThat(last.answer()).isEqualTo(REVEALED);
    assertThat(last.released()).extracting(part -> part.lock().id()).containsExactly(1L);
    assertThat(ask(TAG, 1, 60, EXPIRY.plusSeconds(1)).answer()).isEqualTo(REVEALED);
    assertThat(reasonOf(ask(TAG, 3, 40, NOW))).isEqualTo(Reason.INVOICE_ALREADY_PAID);
    assertThat(List.of(end(1, true), end(1, true), end(2, true)))
        .containsExactly(Stage.TAKEN, Stage.TAKEN, Stage.PAID);
  }

  @Test
  void onePartThatEndsUnpaidLeavesTheInvoiceUnpaid() {
    ask(TAG, 1, 60, NOW);
    ask(TAG, 2, 40, NOW);

    assertThat(List.of(end(2, false), end(1, true))).containsExactly(Stage.TAKEN, Stage.LAPSED);
  }

  @Test
  void aStrangersPartsNeitherCountNorBlock() {
    ask(TAG, 1, 60, NOW);
    for (int id = 10; id < 50; id++) {
      assertThat(ask(tag(id), id, 40, NOW)).isEqualTo(InvoiceDecision.NOTHING);
      assertThat(ask(TAG, id + 100, 1, NOW)).isEqualTo(InvoiceDecision.NOTHING);
    }

    ask(TAG, 2, 40, NOW);

    assertThat(state.claimants())
        .extracting(InvoiceState.Claimant::lock)
        .containsExactly(idOf(1), idOf(2));
  }

  @Test
  void aPartThatHasFailedNeverCountsEvenIfItsQuestionIsRepeatedFromAnEarlierTime() {
    ask(TAG, 1, 60, NOW);
    assertThat(reasonOf(ask(TAG, 1, 60, TAG.deadline()))).isEqualTo(Reason.INVOICE_NOT_COVERED);

    assertThat(reasonOf(ask(TAG, 1, 60, NOW))).isEqualTo(Reason.INVOICE_NOT_COVERED);
    assertThat(reasonOf(ask(TAG, 2, 40, NOW))).isEqualTo(Reason.INVOICE_NOT_COVERED);
    assertThat(state.stage()).isEqualTo(Stage.OPEN);
  }

  @Test
  void aPartStopsCountingOnceItLacksItsMarginHasEndedOrItsChannelIsFrozen() {
    decide(claim(TAG, 1, 60, NOW, NOW.plusSeconds(5), true));
    ask(TAG, 2, 30, NOW);
    end(2, true);
    ask(TAG, 3, 30, NOW);
    decide(claim(TAG, 3, 30, NOW, EXPIRY, false));

    assertThat(ask(TAG, 4, 99, NOW.plusSeconds(5))).isEqualTo(InvoiceDecision.NOTHING);
  }

  @Test
  void aPartThatUnderstatesTheTotalIsRefused() {
    PartTag small = new PartTag(TAG.id(), Amount.of(2), TAG.deadline());

    assertThat(reasonOf(ask(small, 1, 2, NOW))).isEqualTo(Reason.INVOICE_NOT_COVERED);
  }

  @Test
  void onlyAWellFormedTagMarksAPart() {
    assertThat(PartTag.in(TAG.asMeta())).contains(TAG);
    assertThat(
            Stream.of(
                "", "{}", TAG.asMeta() + "x", "part:" + TAG.id() + ":" + "9".repeat(39) + ":1"))
        .allMatch(meta -> PartTag.in(meta).isEmpty());
  }

  private InvoiceDecision ask(PartTag tag, long lockId, long amount, Instant now) {
    return decide(claim(tag, lockId, amount, now, EXPIRY, true));
  }

  private Stage end(long lockId, boolean paid) {
    decide(new InvoiceInput.LockEnded(idOf(lockId), SECRET.hash(), paid, TAG));
    return state.stage();
  }

  private InvoiceDecision decide(InvoiceInput input) {
    InvoiceDecision decision = InvoiceRules.decide(state, waiting, Trust.NOT_NEEDED, input);
    state = Objects.requireNonNullElse(decision.next(), state);
    return decision;
  }

  private static InvoiceInput claim(
      PartTag tag, long lockId, long amount, Instant now, Instant until, boolean mayTakeSecret) {
    Lock lock = new Lock(lockId, ASSET.token(), Amount.of(amount), SECRET.hash(), EXPIRY);
    return new InvoiceInput.PartClaim(
        tag,
        new WaitingParts.Part(CHANNEL, idOf(lockId), HUB, lock, until),
        ASSET.ledger(),
        now,
        mayTakeSecret,
        null);
  }

  private static Reason reasonOf(InvoiceDecision decision) {
    return ((Outcome.Failed) decision.answer()).failure().reason();
  }

  private static TransferId idOf(long lockId) {
    return TransferId.of(CHANNEL, HUB, lockId);
  }

  private static PartTag tag(int number) {
    return new PartTag(new Bytes32(0, 0, 0, number), Amount.of(100), NOW.plusSeconds(45));
  }
}
