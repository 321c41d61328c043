package io.sluice.persistence.history;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.protocol.payment.PaymentRecord.Direction.RECEIVED;
import static io.sluice.protocol.payment.PaymentRecord.Direction.SENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.TableTest;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.payment.PaymentRecord.Result;
import io.sluice.protocol.payment.PaymentRecord.Status;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import org.jdbi.v3.core.statement.StatementException;
import org.junit.jupiter.api.Test;

class PaymentTableTest extends TableTest {
  private static final Result FAILED = Result.of(1, null, null, Reason.NO_ROUTE.because("none"));

  private final Result paid = Result.of(1, samples.of(Secret.class), null, null);
  private final LockHash hash = samples.of(LockHash.class);

  @Test
  void aPaymentComesBackWithEveryField() {
    inTransaction(
        handle -> {
          for (int i = 0; i < 100; i++) {
            PaymentRecord payment = samples.of(PaymentRecord.class);
            PaymentTable.insert(handle, payment);
            assertThat(PaymentTable.find(handle, payment.id(), payment.direction()))
                .contains(payment);
          }
        });
  }

  @Test
  void aPaymentEndsOnceAndIsThenNeverForgotten() {
    PaymentRecord payment = payment("a", SENT, hash, Result.PENDING);
    inTransaction(
        handle -> {
          PaymentTable.insert(handle, payment);
          assertThat(PaymentTable.pending(handle))
              .containsExactly(new PaymentTable.Attempt(payment.id(), payment.channel()));
          PaymentTable.end(handle, payment.id(), paid, false);
          PaymentTable.end(handle, payment.id(), FAILED, true);
          PaymentTable.delete(handle, payment.id());
          assertThat(PaymentTable.paying(handle, hash).map(PaymentRecord::result)).contains(paid);
          assertThat(PaymentTable.pending(handle)).isEmpty();
        });
  }

  @Test
  void onlyTheLatestTryEndsAPayment() {
    PaymentRecord first = payment("order", SENT, hash, Result.PENDING);
    PaymentRecord second = payment("order", SENT, hash, Result.PENDING);
    PaymentId attempt = new PaymentId("second-try");
    Result failed =
        Result.of(0, null, null, Reason.NO_CAPACITY.because("none").at(first.counterparty()));
    inTransaction(
        handle -> {
          PaymentTable.insert(handle, first);
          assertThat(PaymentTable.retry(handle, second, attempt)).isTrue();

          assertThat(PaymentTable.end(handle, first.id(), FAILED, true)).isEmpty();
          assertThat(PaymentTable.pending(handle))
              .containsExactly(new PaymentTable.Attempt(attempt, second.channel()));
          assertThat(PaymentTable.end(handle, attempt, failed, true)).contains(first.id());
          assertThat(PaymentTable.find(handle, first.id(), SENT).map(PaymentRecord::result))
              .contains(failed);
          assertThat(PaymentTable.retry(handle, second, new PaymentId("third-try"))).isFalse();
        });
  }

  @Test
  void anInvoiceIsTriedAgainOnlyOnceItIsCertainlyUnpaid() {
    inTransaction(
        handle -> {
          PaymentTable.insert(handle, payment("refused", SENT, hash, Result.PENDING));
          PaymentTable.delete(handle, new PaymentId("refused"));
          PaymentTable.insert(handle, payment("unpaid", SENT, hash, Result.PENDING));
          PaymentTable.end(handle, new PaymentId("unpaid"), FAILED, true);
          PaymentTable.insert(handle, payment("doubtful", SENT, hash, Result.PENDING));
          PaymentTable.end(handle, new PaymentId("doubtful"), FAILED, false);

          assertThat(idsOf(PaymentTable.withRoutingId(handle, "route")))
              .isEqualTo("doubtful unpaid");
          assertThatThrownBy(
                  () -> PaymentTable.insert(handle, payment("again", SENT, hash, Result.PENDING)))
              .isInstanceOf(StatementException.class);
        });
  }

  @Test
  void pagesRunFromTheNewestAndCanBeFiltered() {
    inTransaction(
        handle -> {
          PaymentTable.insert(handle, payment("a", SENT, hash, paid));
          PaymentTable.insert(handle, payment("b", RECEIVED, hash, paid));
          PaymentTable.insert(handle, payment("c", SENT, samples.of(LockHash.class), FAILED));
          PaymentTable.insert(handle, payment("d", RECEIVED, hash, paid));
          PaymentId c = new PaymentId("c");

          assertThat(idsOf(PaymentTable.page(handle, PaymentFilter.ALL, null, 2))).isEqualTo("d c");
          assertThat(idsOf(PaymentTable.page(handle, PaymentFilter.ALL, c, 9))).isEqualTo("b a");
          assertThat(idsOf(PaymentTable.page(handle, only(null, SENT), null, 9))).isEqualTo("c a");
          assertThat(idsOf(PaymentTable.page(handle, only(Status.SUCCEEDED, null), null, 9)))
              .isEqualTo("d b a");
          assertThat(idsOf(PaymentTable.page(handle, only(Status.SUCCEEDED, RECEIVED), c, 9)))
              .isEqualTo("b");
          assertRefused(
              () -> PaymentTable.page(handle, PaymentFilter.ALL, new PaymentId("nope"), 9),
              Reason.UNKNOWN_PAYMENT,
              "nope");
        });
  }

  private static String idsOf(List<PaymentRecord> payments) {
    return payments.stream().map(payment -> payment.id().value()).collect(Collectors.joining(" "));
  }

  private PaymentRecord payment(String id, Direction direction, LockHash invoice, Result result) {
    return new PaymentRecord(
        new PaymentId(id),
        direction,
        PaymentRecord.Kind.INVOICE,
        Instant.EPOCH,
        1,
        samples.of(ChannelId.class),
        samples.of(Address.class),
        Address.ZERO,
        Amount.of(5),
        Amount.ZERO,
        "",
        new PaymentRecord.LockTerms(invoice, Instant.EPOCH, "", "route"),
        null,
        result);
  }

  private static PaymentFilter only(Status status, PaymentRecord.Direction direction) {
    return new PaymentFilter(status, direction, null, null, null, null, null, null, null);
  }
}
