package io.sluice.protocol.payment;

import static io.sluice.protocol.payment.PaymentSamples.ASSET;
import static io.sluice.protocol.payment.PaymentSamples.CHANNEL;
import static io.sluice.protocol.payment.PaymentSamples.EXPIRY;
import static io.sluice.protocol.payment.PaymentSamples.HUB;
import static io.sluice.protocol.payment.PaymentSamples.INVOICE;
import static io.sluice.protocol.payment.PaymentSamples.SECRET;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.AddressKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.RefundNote;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.TransferId;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What a hub can do with a payment that tells its payee something. */
class SealedPaymentTest {
  private static final PrivateKey PAYEE = new PrivateKey(Hashes.keccak("payee"));
  private static final SealingKeyPair KEYS = new SealingKeyPair(PAYEE);
  private static final SealingKeyPair HUBS =
      new SealingKeyPair(new PrivateKey(Hashes.keccak("hub")));
  private static final RefundAddress BACK =
      new RefundAddress(
          HUB, Duration.ofMinutes(1), Collections.nCopies(8, HUB), HUBS.key(), Bytes32.ZERO);
  private static final SignedInvoice JAR = withNoAmount(SECRET.hash(), EXPIRY, "");
  private static final InvoiceState OPEN = InvoiceState.open(JAR, SECRET);
  private static final SealedPayment TIP =
      SealedPayment.to(JAR, Amount.of(100), "a-private-note", Hashes.keccak("seed"));

  private final Random random = new Random(1);

  @Test
  void onlyThePayeeOpensItAndOnlyUnchangedOnItsOwnLock() {
    String meta = TIP.asMeta(KEYS.key(), EXPIRY, random);
    LockHash hash = TIP.secret().hash();
    byte[] sealed = Base64.getUrlDecoder().decode(meta.substring("sealed:".length()));

    assertThat(SealedPayment.open(KEYS, hash, meta))
        .contains(new SealedPayment.Opened(TIP, EXPIRY));
    assertThat(new String(sealed, ISO_8859_1)).doesNotContain("a-private-note");
    assertThat(SealedPayment.open(HUBS, hash, meta)).isEmpty();
    assertThat(SealedPayment.open(KEYS, SECRET.hash(), meta)).isEmpty();
    for (int i = 0; i < sealed.length; i += 7) {
      byte[] changed = sealed.clone();
      changed[i] ^= 1;
      assertThat(
              SealedPayment.open(
                  KEYS, hash, "sealed:" + Base64.getUrlEncoder().encodeToString(changed)))
          .isEmpty();
    }
    assertThat(List.of("sealed:", "sealed:!", "sealed:AA", "refund:AA"))
        .allMatch(
            bad -> SealedPayment.open(KEYS, hash, bad).isEmpty() && RefundNote.in(bad).isEmpty());
  }

  @Test
  void aHubCannotShrinkItReplayItOrPayTheInvoiceItself() {
    SealedPayment guessed =
        new SealedPayment(
            Bytes32.ZERO,
            ASSET,
            Amount.of(1),
            SealedPayment.Target.INVOICE,
            JAR.terms().hash(),
            Bytes32.ZERO,
            "",
            "",
            null);

    assertThat(refusalOf(OPEN, claim(1, 99, TIP))).isEqualTo(Reason.INVOICE_NOT_COVERED);
    assertThat(refusalOf(OPEN, claim(1, 1, guessed))).isEqualTo(Reason.UNKNOWN_INVOICE);
    assertThat(refusalOf(OPEN, claim(1, 1, SECRET.hash(), null))).isEqualTo(Reason.UNKNOWN_INVOICE);

    InvoiceDecision taken = decide(OPEN, claim(1, 100, TIP));
    assertThat(taken.answer()).isEqualTo(new Outcome.Revealed(TIP.secret()));
    assertThat(taken.next().amount()).isEqualTo(Amount.of(100));
    assertThat(refusalOf(taken.next(), claim(2, 100, TIP))).isEqualTo(Reason.INVOICE_ALREADY_PAID);
  }

  @Test
  void aPayerCannotPickTheAmountOfAFixedInvoice() {
    SealedPayment little = SealedPayment.to(INVOICE, Amount.of(1), "", Bytes32.ZERO);

    assertThat(refusalOf(InvoiceState.open(INVOICE, SECRET), claim(1, 1, little)))
        .isEqualTo(Reason.UNKNOWN_INVOICE);
  }

  @Test
  void aRefundAddressCountsOnlyFromOneWhoHasTheInvoice() {
    SignedInvoice guessed =
        SignedInvoice.sign(INVOICE.terms(), new PrivateKey(Hashes.keccak("hub")));

    assertThat(takenWith(RefundNote.of(INVOICE, BACK, random)).payer()).isEqualTo(Payer.of(BACK));
    assertThat(takenWith(RefundNote.of(guessed, BACK, random)).payer()).isNull();
  }

  /** The payee signs a paywall's invoice again, with the margin and hubs that the note names. */
  @Test
  void aHubThatKnowsAllOfAnInvoiceButItsSignatureCannotReadOrReplaceTheRefundAddress() {
    SignedInvoice invoice = SignedInvoice.sign(INVOICE.terms(), PAYEE);
    SignedInvoice guessed =
        SignedInvoice.sign(INVOICE.terms(), new PrivateKey(Hashes.keccak("hub")));
    RefundNote note = RefundNote.of(invoice, BACK, random);
    RefundNote forged = RefundNote.of(guessed, BACK, random);

    assertThat(note.openDerived(invoice, PAYEE)).contains(BACK);
    assertThat(note.open(guessed)).isEmpty();
    assertThat(forged.openDerived(invoice, PAYEE)).isEmpty();
    assertThat(
            new RefundNote(Duration.ofDays(9), Bytes32.ZERO, forged.encrypted())
                .openDerived(invoice, PAYEE))
        .isEmpty();
  }

  @Test
  void aNodeKnowsOnlyItsOwnAddressesWithTheirOwnMemos() {
    AddressKey key = new AddressKey(KEYS);
    LockHash id = key.idOf(ASSET, "tips");
    SealedPayment own = toAddress(id, "tips", 5);

    assertThat(key.gaveOut(own)).isTrue();
    assertThat(key.gaveOut(toAddress(id, "order 17", 5))).isFalse();
    assertThat(new AddressKey(HUBS).gaveOut(own)).isFalse();
  }

  @Test
  void anAddressIsNoInvoiceToThoseWhoNeedAnAmount() {
    SignedInvoice address = withNoAmount(SECRET.hash(), Instant.EPOCH, "tips");
    String text = InvoiceText.format(address);

    assertThat(
            InvoiceText.parseAny(
                "<" + text.toUpperCase(Locale.ROOT).replaceAll(".{7}", "$0\n") + ">"))
        .isEqualTo(address);
    assertThatThrownBy(() -> InvoiceText.parse(text))
        .hasMessageContaining("address names no amount");
    assertThatThrownBy(() -> InvoiceText.parseAny(text.replace("sluiceaddr1", "sluice1")))
        .isInstanceOf(RefusedException.class);
  }

  @Test
  void theLargestPartFitsALock() {
    String memo = "m".repeat(SealedPayment.MAX_ADDRESS_MEMO_BYTES);
    SignedInvoice address = withNoAmount(SECRET.hash(), Instant.EPOCH, memo);
    SealedPayment payment =
        SealedPayment.to(address, Amount.MAX, "n".repeat(InvoiceTerms.MAX_MEMO_BYTES), Bytes32.ZERO)
            .withRefundTo(BACK);
    PartTag tag = new PartTag(Bytes32.ZERO, Amount.MAX, EXPIRY);
    LockNote note =
        InvoiceOrder.of(address, payment, new PayLimits(ASSET, null, null), EXPIRY)
            .noteFor(tag, () -> EXPIRY, random);

    assertThat(PartTag.in(note.meta())).contains(tag);
    assertThat(SealedPayment.open(KEYS, payment.secret().hash(), note.meta())).isPresent();
  }

  @Test
  void aFloodOfSmallPaymentsStopsOnlyThoseOfItsSizeAndDay() {
    SmallPayments small = new SmallPayments();
    InvoiceState flooding = unstored(5);
    IntStream.range(0, SmallPayments.MOST_A_DAY)
        .forEach(i -> small.count(flooding.at(InvoiceState.Stage.LAPSED, List.of()), EXPIRY));
    assertThat(small.refusalOf(smallClaim(9), EXPIRY)).isEmpty();

    IntStream.range(0, SmallPayments.MOST_A_DAY)
        .forEach(i -> small.count(flooding.at(InvoiceState.Stage.PAID, List.of()), EXPIRY));
    assertThat(small.refusalOf(smallClaim(9), EXPIRY)).isPresent();
    assertThat(small.refusalOf(smallClaim(10), EXPIRY)).isEmpty();
    assertThat(small.refusalOf(smallClaim(9), EXPIRY.plus(Duration.ofDays(1)))).isEmpty();
    assertThat(SmallPayments.isSmall(Amount.of(9_999), 6)).isTrue();
    assertThat(SmallPayments.isSmall(Amount.of(10_000), 6)).isFalse();
  }

  private static InvoiceInput smallClaim(long amount) {
    InvoiceState derived = unstored(amount);
    return new InvoiceInput.FromPayer(claim(1, amount, derived.hash(), derived), null, null, true);
  }

  private static InvoiceState unstored(long amount) {
    return InvoiceState.open(INVOICE, SECRET).paidWith(toAddress(SECRET.hash(), "", amount));
  }

  private static SealedPayment toAddress(LockHash id, String memo, long amount) {
    return SealedPayment.to(
        withNoAmount(id, Instant.EPOCH, memo), Amount.of(amount), "", Bytes32.ZERO);
  }

  private static InvoiceState takenWith(RefundNote note) {
    InvoiceInput claim =
        new InvoiceInput.FromPayer(
            claim(1, 100, SECRET.hash(), null),
            null,
            RefundNote.in(note.asMeta()).orElseThrow(),
            false);
    return decide(InvoiceState.open(INVOICE, SECRET), claim).next();
  }

  private static InvoiceInput claim(long lockId, long amount, SealedPayment payment) {
    return new InvoiceInput.FromPayer(
        claim(lockId, amount, payment.secret().hash(), null), payment, null, false);
  }

  private static InvoiceInput.Claim claim(
      long lockId, long amount, LockHash hash, @Nullable InvoiceState derived) {
    Lock lock = new Lock(lockId, ASSET.token(), Amount.of(amount), hash, EXPIRY);
    return new InvoiceInput.Claim(
        new WaitingParts.Part(CHANNEL, TransferId.of(CHANNEL, HUB, lockId), HUB, lock, EXPIRY),
        ASSET.ledger(),
        Instant.EPOCH,
        true,
        true,
        derived);
  }

  private static Reason refusalOf(InvoiceState state, InvoiceInput claim) {
    InvoiceDecision decision = decide(state, claim);
    assertThat(decision.next()).isNull();
    return ((Outcome.Failed) decision.answer()).failure().reason();
  }

  private static InvoiceDecision decide(InvoiceState state, InvoiceInput input) {
    return InvoiceRules.decide(state, new WaitingParts(), Trust.NOT_NEEDED, input);
  }

  private static SignedInvoice withNoAmount(LockHash hash, Instant expiry, String memo) {
    Bytes data =
        InvoiceTerms.withSealingKey(IssueTime.asPayeeData(Instant.EPOCH, true), KEYS.key());
    return SignedInvoice.sign(
        new InvoiceTerms(
            PAYEE.address(),
            ASSET,
            Amount.ZERO,
            hash,
            expiry,
            Duration.ZERO,
            List.of(HUB),
            memo,
            data),
        PAYEE);
  }
}
