package io.sluice.protocol.simulation.audit;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * The patches show that the auditor notices a loss. These show that its other checks can fail too.
 */
class AuditorTest {
  private static final Address ALICE = new Address(0, 0, 0xa);
  private static final Address BOB = new Address(0, 0, 0xb);
  private static final Address COIN = Address.ZERO;
  private static final ChannelId CHANNEL = new ChannelId(Bytes32.ZERO);
  private static final PaymentId PAYMENT = new PaymentId("rent");
  private static final Secret SECRET = new Secret(Bytes32.ZERO);

  private final Auditor auditor = new Auditor(() -> Instant.EPOCH);

  AuditorTest() {
    auditor.name(ALICE, "alice");
    auditor.name(BOB, "bob");
    auditor.name(COIN, "coins");
  }

  @Test
  void sharesNothingWithTheRulesButTheRecordsThatTravel() {
    JavaClasses audit =
        new ClassFileImporter()
            .withImportOption(location -> !location.contains("AuditorTest"))
            .importPackagesOf(Auditor.class);

    classes()
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage(
                    "java..",
                    "org.jspecify..",
                    "..simulation.audit",
                    "..protocol.value",
                    "..protocol.message")
                .or(
                    belongToAnyOf(
                        Lock.class,
                        LockNote.class,
                        SignedHalf.class,
                        Signature.class,
                        Reason.class)))
        .check(audit);
    noClasses()
        .should()
        .callMethodWhere(
            DescribedPredicate.describe(
                "an operation is applied", call -> call.getName().startsWith("apply")))
        .check(audit);
  }

  @Test
  void findsTwoSignaturesOnOneVersion() {
    auditor.sent(ALICE, BOB, update(1, 1));
    auditor.sent(ALICE, BOB, update(1, 1));
    assertThat(findings()).isEmpty();

    auditor.sent(ALICE, BOB, update(1, 2));
    assertThat(findings()).containsExactly("alice signed its own half twice at version 1");
  }

  @Test
  void findsASignatureAfterAClose() {
    auditor.sent(ALICE, BOB, new ChannelMessage.Close(CHANNEL, 0, signature(1)));
    auditor.sent(ALICE, BOB, new ChannelMessage.Accept(CHANNEL, 1, signature(2)));

    assertThat(findings()).containsExactly("alice signed the other half after a Close");
  }

  /**
   * Alice dies before an Accept leaves, gives its signature in Sync, closes, and then repeats it.
   */
  @Test
  void anAcceptThatIsRepeatedAfterACloseIsNoNewSignature() {
    SignedHalf accepted =
        new SignedHalf(new Half(BOB, 1, 0, List.of(), List.of()), signature(1), signature(2));
    auditor.sent(
        ALICE, BOB, new ChannelMessage.Sync(CHANNEL, SignedHalf.empty(ALICE), accepted, false));
    auditor.sent(ALICE, BOB, new ChannelMessage.Close(CHANNEL, 0, signature(3)));
    auditor.sent(ALICE, BOB, new ChannelMessage.Accept(CHANNEL, 1, signature(2)));

    assertThat(findings()).isEmpty();
  }

  @Test
  void findsASignatureOrSecretThatLeavesUnstored() {
    auditor.stored(ALICE, List.of(signature(1)));
    auditor.released(ALICE, update(1, 1));
    assertThat(findings()).isEmpty();

    auditor.released(ALICE, update(2, 2));
    auditor.released(ALICE, resolve(1));
    assertThat(findings()).hasSize(2).allMatch(finding -> finding.contains("had not stored"));
  }

  @Test
  void findsAPaymentThatNeverEnds() {
    orderPayment();

    assertThat(findings()).containsExactly("alice never learnt the outcome of rent");
  }

  @Test
  void findsAPaymentThatEndsBothWays() {
    orderPayment();
    auditor.told(PAYMENT, null, null);
    auditor.told(PAYMENT, Reason.EXPIRED, null);

    assertThat(findings())
        .containsExactly("alice was told both that rent was paid and that it failed");
  }

  @Test
  void findsAPayoutThatIsOneUnitShort() {
    orderPayment();
    auditor.told(PAYMENT, null, null);
    auditor.transferred(ALICE, COIN, BigInteger.valueOf(-99));
    auditor.transferred(BOB, COIN, BigInteger.valueOf(99));

    assertThat(findings()).containsExactly("bob is short by 1 coins");
  }

  @Test
  void findsAnInvoiceThatIsPaidTwice() {
    for (long id = 1; id <= 2; id++) {
      Lock lock = new Lock(id, COIN, Amount.of(100), SECRET.hash(), Instant.EPOCH);
      Operation add =
          new Operation.AddLock(
              lock, new LockNote(LockNote.Purpose.INVOICE, List.of(), Bytes.EMPTY, ""));
      auditor.sent(
          ALICE, BOB, new ChannelMessage.Update(CHANNEL, id - 1, id, List.of(add), signature(id)));
      auditor.sent(BOB, ALICE, resolve(id));
    }

    auditor.transferred(BOB, COIN, BigInteger.valueOf(200));

    assertThat(findings()).containsExactly("bob took two payments for one invoice");
  }

  @Test
  void findsAPaymentThatEndsOtherwiseThanItsTry() {
    auditor.started(ALICE, PAYMENT, COIN, Amount.of(100), false);
    orderPayment();
    auditor.ended(ALICE, PAYMENT, Reason.EXPIRED);
    auditor.told(PAYMENT, Reason.EXPIRED, null);
    auditor.ended(ALICE, PAYMENT, null);

    assertThat(findings())
        .containsExactly(
            "alice shows rent as failed, though a try is alive or paid",
            "alice ended rent twice",
            "alice shows rent as paid, though no try was");
  }

  @Test
  void findsAPaymentThatStaysOpenAfterItsTryForARevokedToken() {
    auditor.started(ALICE, PAYMENT, COIN, Amount.of(100), true);
    auditor.revoked(ALICE);
    orderPayment();
    auditor.told(PAYMENT, Reason.EXPIRED, null);

    assertThat(findings())
        .containsExactly("alice tried rent for a revoked token", "alice never ended rent");
  }

  @Test
  void aRestoredPayerMayCreditAFailedTryOnlyIfALaterOneMayHavePaid() {
    orderPayment();
    auditor.told(PAYMENT, Reason.EXPIRED, null);
    PaymentId second = new PaymentId("second");
    auditor.ordered(new Order(second, PAYMENT, ALICE, COIN, null, false, false, List.of()));
    auditor.restored(ALICE, Set.of(), Set.of(PAYMENT));
    auditor.told(PAYMENT, null, null);
    assertThat(findings()).isEmpty();

    auditor.told(second, Reason.EXPIRED, null);
    auditor.told(PAYMENT, null, null);

    assertThat(findings()).contains("alice was told both that rent was paid and that it failed");
  }

  @Test
  void findsADisputeOrAFreezeWithoutCause() {
    auditor.disputed();
    auditor.froze(BOB);

    assertThat(auditor.findings(Set.of(Guarantee.NO_DISPUTE)))
        .containsExactly(
            "bob froze a channel with no data lost", "honest parties ended in a dispute");
  }

  private void orderPayment() {
    auditor.ordered(
        new Order(
            PAYMENT,
            PAYMENT,
            ALICE,
            COIN,
            null,
            false,
            false,
            List.of(new Order.Share(BOB, BigInteger.valueOf(100)))));
  }

  private List<String> findings() {
    return auditor.findings(Set.of());
  }

  private static ChannelMessage update(long version, long signature) {
    return new ChannelMessage.Update(CHANNEL, 0, version, List.of(), signature(signature));
  }

  private static ChannelMessage resolve(long lockId) {
    return new ChannelMessage.Resolve(
        CHANNEL, List.of(new ChannelMessage.Resolution(lockId, new Outcome.Revealed(SECRET))));
  }

  private static Signature signature(long number) {
    return new Signature(new Bytes32(0, 0, 0, number), Bytes32.ZERO);
  }
}
