package io.sluice.hub.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReceiptsTest {
  private static final Instant TODAY = Instant.ofEpochSecond(1_000_000);
  private static final LockNote TRANSFER =
      new LockNote(LockNote.Purpose.TRANSFER, List.of(), Bytes.EMPTY, "");

  private static final SealingKeyPair KEYS = new SealingKeyPair(PrivateKey.random(new Random(1)));

  private final ReceivingChannel channel = new ReceivingChannel();
  private Database database;
  private HistoryMemory memory;

  @BeforeEach
  void open(@TempDir Path directory) {
    database = Database.create(directory);
    memory = new HistoryMemory(database);
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void transfersThatFailOnArrivalLeaveNoRow() {
    failTransfer(1, Reason.EXPIRY_TOO_SOON);
    failTransfer(2, Reason.CANCELLED);

    write(TODAY);

    assertThat(newest(9)).extracting(payment -> payment.result().lockId()).containsExactly(2L);
  }

  @Test
  void pastTheDaysQuotaDirectPaymentsAreSummedOnceAndFailuresAreDropped() {
    IntStream.range(0, Receipts.ROWS_PER_DAY + 3).forEach(this::payOneUnit);
    failTransfer(1, Reason.EXPIRED);
    channel.report(
        new Report.LockEnded(
            ReceivingChannel.lock(2), TRANSFER, ReceivingChannel.newSecret(), null));

    write(TODAY);
    write(TODAY.plus(Duration.ofDays(1)));
    payOneUnit(Integer.MAX_VALUE);
    write(TODAY.plus(Duration.ofDays(1)));

    List<PaymentRecord> rows = newest(2 * Receipts.ROWS_PER_DAY);
    assertThat(rows).hasSize(Receipts.ROWS_PER_DAY + 3);
    assertThat(rows.subList(0, 4))
        .extracting(row -> row.kind() + " " + row.amount() + " " + row.memo())
        .containsExactly("DIRECT 1 ", "TRANSFER 5 ", "DIRECT 3 " + Receipts.SUM_MEMO, "DIRECT 1 ");
  }

  private void payOneUnit(int version) {
    channel.report(new Report.PaymentReceived(version, 0, Address.ZERO, Amount.of(1)));
  }

  private void failTransfer(long id, Reason reason) {
    channel.report(
        new Report.LockEnded(ReceivingChannel.lock(id), TRANSFER, null, reason.because("no")));
  }

  private void write(Instant now) {
    HistoryRequest request =
        new HistoryRequest.Reports(
            channel.state, channel.state.reports().waiting(), new CompletableFuture<>());
    database
        .write(handle -> new HistoryBatch(handle, memory, now, 0).write(List.of(request), KEYS))
        .join()
        .remember();
  }

  private List<PaymentRecord> newest(int limit) {
    return memory
        .index
        .page(new SlicedReads(database, Runnable::run), PaymentFilter.ALL, null, limit)
        .join();
  }
}
