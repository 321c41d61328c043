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
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.TransferId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InvoiceRulesTest {
  private static final InvoiceState OPEN = InvoiceState.open(INVOICE, SECRET);
  private static final InvoiceState TAKEN = decide(OPEN, claim(1)).next();
  private static final InvoiceDecision SECRET_AGAIN =
      new InvoiceDecision(null, new Outcome.Revealed(SECRET));

  @Test
  void theLockThatHasTheSecretGetsItAgainEvenLateOrAfterALoss() {
    InvoiceInput late = claim(1, EXPIRY.plusSeconds(1), false, null);

    assertThat(decide(TAKEN, late)).isEqualTo(SECRET_AGAIN);
    assertThat(decide(TAKEN.afterLoss(), claim(1))).isEqualTo(SECRET_AGAIN);
    assertRefuses(TAKEN, claim(2), Reason.INVOICE_ALREADY_PAID);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPaidOrLapsedInvoiceTakesNoOtherLockAndEndsOnce(boolean paid) {
    InvoiceState ended = decide(TAKEN, ended(1, paid)).next();

    assertThat(ended.stage()).isEqualTo(paid ? Stage.PAID : Stage.LAPSED);
    assertRefuses(ended, claim(2), Reason.INVOICE_ALREADY_PAID);
    assertThat(decide(ended, ended(1, !paid))).isEqualTo(InvoiceDecision.NOTHING);
  }

  @Test
  void onlyTheLockThatHasTheSecretEndsAnInvoice() {
    assertThat(decide(TAKEN, ended(2, false))).isEqualTo(InvoiceDecision.NOTHING);
    assertThat(decide(OPEN, ended(1, true))).isEqualTo(InvoiceDecision.NOTHING);
    assertThat(decide(null, ended(1, true))).isEqualTo(InvoiceDecision.NOTHING);
  }

  @Test
  void aRebalanceArrivesInItsChannelOrNotAtAll() {
    ChannelId other = new ChannelId(Hashes.keccak("other"));

    assertRefuses(InvoiceState.forRebalance(INVOICE, SECRET, other), claim(1), Reason.NO_ROUTE);
    assertThat(decide(InvoiceState.forRebalance(INVOICE, SECRET, CHANNEL), claim(1)).answer())
        .isEqualTo(SECRET_AGAIN.answer());
  }

  @Test
  void aLateLockLeavesTheInvoiceOpen() {
    assertRefuses(OPEN, claim(1, EXPIRY, false, null), Reason.EXPIRY_TOO_SOON);
    assertRefuses(OPEN, claim(1, EXPIRY.plusSeconds(1), true, null), Reason.INVOICE_EXPIRED);
  }

  @Test
  void aDerivedInvoiceCountsOnlyWhileNoneIsStored() {
    assertThat(decide(null, claim(1, EXPIRY, true, OPEN)).next()).isEqualTo(TAKEN);
    assertRefuses(TAKEN, claim(2, EXPIRY, true, OPEN), Reason.INVOICE_ALREADY_PAID);
    assertRefuses(OPEN.afterLoss(), claim(2, EXPIRY, true, OPEN), Reason.INVOICE_ALREADY_PAID);
    assertRefuses(null, claim(1), Reason.UNKNOWN_INVOICE);
  }

  private static void assertRefuses(@Nullable InvoiceState state, InvoiceInput claim, Reason why) {
    InvoiceDecision decision = decide(state, claim);
    assertThat(decision.next()).isNull();
    assertThat(decision.answer())
        .isInstanceOfSatisfying(
            Outcome.Failed.class, failed -> assertThat(failed.failure().reason()).isEqualTo(why));
  }

  private static InvoiceInput claim(long lockId) {
    return claim(lockId, EXPIRY, true, null);
  }

  private static InvoiceInput claim(
      long lockId, Instant now, boolean inTime, @Nullable InvoiceState derived) {
    return new InvoiceInput.Claim(
        new WaitingParts.Part(
            CHANNEL,
            TransferId.of(CHANNEL, HUB, lockId),
            HUB,
            new Lock(lockId, ASSET.token(), Amount.of(100), SECRET.hash(), EXPIRY),
            EXPIRY),
        ASSET.ledger(),
        now,
        inTime,
        /* mayTakeSecret= */ true,
        derived);
  }

  private static InvoiceInput ended(long lockId, boolean paid) {
    return new InvoiceInput.LockEnded(
        TransferId.of(CHANNEL, HUB, lockId), SECRET.hash(), paid, null);
  }

  private static InvoiceDecision decide(@Nullable InvoiceState state, InvoiceInput input) {
    return InvoiceRules.decide(state, new WaitingParts(), Trust.NOT_NEEDED, input);
  }
}
