package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HistoryRowsTest extends TableTest {
  private static final int ROWS = 150;

  @Test
  void everyFieldOfARowComesBack() {
    assertStored(NumberedTable.ENDED_PAYMENTS, () -> samples.of(PaymentRecord.class));
    assertStored(NumberedTable.OPEN_PAYMENTS, () -> samples.of(OpenPayment.class));
    assertStored(NumberedTable.INVOICES, samples::storedInvoice);
  }

  /** The codec leaves out a hash that the secret gives, and packs an id that is a word. */
  @Test
  void whatIsStoredShortComesBackWhole() {
    String word = samples.of(Bytes32.class).toString();
    Secret secret = samples.of(Secret.class);
    for (String id :
        List.of(
            word,
            "0x" + "0".repeat(64),
            "0x" + "A".repeat(64),
            "0x" + "g".repeat(64),
            word + "0")) {
      PaymentRecord any = samples.endedPayment();
      PaymentRecord payment =
          new PaymentRecord(
              new PaymentId(id),
              any.direction(),
              any.kind(),
              any.createdAt(),
              any.chainId(),
              any.channel(),
              any.counterparty(),
              any.asset(),
              any.amount(),
              any.fee(),
              "\0",
              new PaymentRecord.LockTerms(secret.hash(), Instant.EPOCH, "", ""),
              null,
              PaymentRecord.Result.of(1, secret, null, null));

      assertThat(PaymentCodec.read(PaymentCodec.write(payment))).isEqualTo(payment);
    }
  }

  @Test
  void theVolumeIsTheSumOfWhatSucceededAlsoAfterAnIncrease() {
    inTransaction(
        handle -> {
          SimilarPayments similar = new SimilarPayments();
          List<Numbered<PaymentRecord>> rows = new ArrayList<>();
          for (int write = 0; write < 3; write++) {
            List<Numbered<PaymentRecord>> batch =
                Stream.generate(similar::next)
                    .limit(200)
                    .filter(row -> !row.value().isPending())
                    .toList();
            EndedPayments.insert(handle, batch);
            rows.addAll(batch);
          }
          for (int i = 0; i < rows.size(); i += 20) {
            Numbered<PaymentRecord> row = rows.get(i);
            EndedPayments.increase(handle, row, Amount.of(7));
            rows.set(
                i,
                new Numbered<>(
                    row.position(),
                    row.value().withAmount(row.value().amount().plus(Amount.of(7)))));
          }

          assertThat(NumberedTable.ENDED_PAYMENTS.all(handle)).isEqualTo(rows);
          for (Instant from :
              List.of(Instant.EPOCH, rows.get(rows.size() / 2).value().createdAt())) {
            assertThat(Volume.byHour(handle, from))
                .isNotEmpty()
                .isSortedAccordingTo(Comparator.comparing(Volume::start))
                .containsExactlyInAnyOrderElementsOf(
                    SimilarPayments.volumeOf(rows.stream().map(Numbered::value), from));
          }
        });
  }

  private static <T> void assertStored(NumberedTable<T> table, Supplier<T> values) {
    List<Numbered<T>> first = numbered(values);
    List<Numbered<T>> second = numbered(values);
    inTransaction(
        handle -> {
          table.insert(handle, first);
          assertThat(table.all(handle)).isEqualTo(first);

          table.update(handle, second);
          table.delete(handle, List.of(1L, (long) ROWS));
          assertThat(table.all(handle)).isEqualTo(second.subList(1, ROWS - 1));
          assertThat(table.newest(handle)).isEqualTo(ROWS - 1);
        });
  }

  private static <T> List<Numbered<T>> numbered(Supplier<T> values) {
    return LongStream.rangeClosed(1, ROWS)
        .mapToObj(position -> new Numbered<>(position, values.get()))
        .toList();
  }
}
