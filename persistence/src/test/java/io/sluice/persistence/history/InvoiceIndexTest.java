package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Samples;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.Engine;
import io.sluice.persistence.history.InvoiceFilter.Kind;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.HoldTime;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.InvoiceState.Stage;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.LongStream;
import org.jdbi.v3.core.HandleConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The few invoices that are not paid are the oldest, where reading finds them last. */
class InvoiceIndexTest {
  private static final int ROWS = Boolean.getBoolean("sluice.soak") ? 1_000_000 : 4_500;
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);
  private static final Instant BEFORE_EXPIRY = NOW.minusSeconds(120);
  private static final SignedInvoice ANY = new Samples(3).of(SignedInvoice.class);

  @TempDir Path directory;
  private Engine engine;
  private DatabaseUrl url;
  private Database database;
  private HistoryIndex index;

  @AfterEach
  void close() {
    database.close();
    engine.release(url);
  }

  @ParameterizedTest
  @EnumSource
  void eachFilterFindsItsInvoicesAlsoAfterARestart(Engine tested) {
    engine = tested;
    url = engine.createIn(directory);
    database = Database.connect(directory, url);
    for (long first = 1; first <= ROWS; first += 500) {
      List<Numbered<InvoiceState>> rows =
          LongStream.range(first, first + 500)
              .mapToObj(n -> row(n, n > 4 ? Stage.PAID : Stage.OPEN))
              .toList();
      write(handle -> NumberedTable.INVOICES.insert(handle, rows));
    }
    index = HistoryIndex.open(database, ROWS / 4);
    change(BEFORE_EXPIRY, row(1, Stage.HELD), row(2, Stage.HELD));
    change(BEFORE_EXPIRY, row(2, Stage.CANCELLED));
    // One that release 0.1.0 stored has its terms as text, and no reference.
    InvoiceState old = row(4, Stage.OPEN).value();
    byte[] migrated =
        InvoiceCodec.write(old.withOrder(null)).toBuilder()
            .setInvoice(Fields.wrap(InvoiceText.toBytes(old.invoice())))
            .build()
            .toByteArray();
    write(
        handle ->
            handle.execute("UPDATE issued_invoice SET encoded = ? WHERE position = 4", migrated));
    index = HistoryIndex.open(database, ROWS / 4);

    assertThat(find(Kind.ANY, null, null, Long.MAX_VALUE))
        .containsExactly(ROWS - 0L, ROWS - 1L, ROWS - 2L);
    assertThat(find(Kind.PAID, null, null, 7)).containsExactly(6L, 5L);
    assertThat(find(Kind.HELD, null, null, Long.MAX_VALUE)).containsExactly(1L);
    assertThat(find(Kind.CANCELLED, null, null, Long.MAX_VALUE)).containsExactly(2L);
    assertThat(find(Kind.UNEXPIRED, null, null, Long.MAX_VALUE)).containsExactly(4L, 3L);
    assertThat(find(Kind.UNEXPIRED, null, null, 4)).containsExactly(3L);
    assertThat(find(Kind.ANY, "Order 30.", null, Long.MAX_VALUE)).containsExactly(30L);
    assertThat(find(Kind.ANY, "order 30.", null, Long.MAX_VALUE)).isEmpty();
    assertThat(find(Kind.ANY, null, " ORDER 30. ", Long.MAX_VALUE)).containsExactly(30L);
    assertThat(find(Kind.ANY, null, "CAFÉ 4.", Long.MAX_VALUE)).containsExactly(4L);
    String hash = old.hash().toString();
    assertThat(
            find(Kind.ANY, null, hash.substring(2, 9) + "…" + hash.substring(62), Long.MAX_VALUE))
        .containsExactly(4L);
    anInvoiceThatOutlastedItsPruningGoesOnceItHasEndedUnpaid();
  }

  private void anInvoiceThatOutlastedItsPruningGoesOnceItHasEndedUnpaid() {
    change(BEFORE_EXPIRY, row(5, Stage.TAKEN));
    assertThat(prune(NOW.minusSeconds(1))).containsExactly(hashOf(2));
    change(NOW, row(1, Stage.CANCELLED), row(5, Stage.LAPSED));
    index = HistoryIndex.open(database, ROWS / 4);

    assertThat(prune(NOW.plusSeconds(1))).containsExactlyInAnyOrder(hashOf(1), hashOf(5));
    assertThat(database.read(index.hasInvoicesToPrune(NOW.plusSeconds(1))).join()).isFalse();
  }

  private List<LockHash> prune(Instant before) {
    List<LockHash> gone = new ArrayList<>();
    HistoryIndex.Pruned pruned;
    do {
      pruned = database.write(handle -> index.pruneInvoices(handle, before)).join();
      pruned.afterwards().run();
      gone.addAll(pruned.invoices());
    } while (pruned.more());
    return gone;
  }

  private static LockHash hashOf(long position) {
    return row(position, Stage.OPEN).value().hash();
  }

  private List<Long> find(Kind kind, String reference, String search, long below) {
    InvoiceFilter filter =
        new InvoiceFilter(
            kind, NOW, reference, search == null ? null : new SearchText(search), state -> true);
    long start = System.nanoTime();
    List<Numbered<InvoiceState>> page =
        index
            .invoices()
            .page(new SlicedReads(database, ForkJoinPool.commonPool()), filter, below, 3)
            .join();
    if (Boolean.getBoolean("sluice.soak")) {
      System.out.printf(
          "%s %s %s %s: %d ms%n",
          engine, kind, reference, search, (System.nanoTime() - start) / 1_000_000);
    }
    return page.stream().map(Numbered::position).toList();
  }

  @SafeVarargs
  private void change(Instant time, Numbered<InvoiceState>... rows) {
    write(
        handle -> {
          NumberedTable.INVOICES.update(handle, List.of(rows));
          index.invoices().storeStages(handle, List.of(rows), time);
        });
  }

  /** The first two have a hold, and only the next two have not expired. */
  private static Numbered<InvoiceState> row(long position, Stage stage) {
    Secret secret = new Secret(new Bytes32(0, 0, 0, position));
    InvoiceTerms terms =
        new InvoiceTerms(
            ANY.terms().payee(),
            ANY.terms().asset(),
            Amount.of(position),
            secret.hash(),
            NOW.plusSeconds(position == 3 || position == 4 ? 60 : -60),
            Duration.ofHours(1),
            List.of(ANY.terms().payee()),
            "Café " + position + ".",
            HoldTime.asPayeeData(NOW, Duration.ofMinutes(position <= 2 ? 5 : 0)));
    return new Numbered<>(
        position,
        new InvoiceState(
            new SignedInvoice(terms, ANY.signature()),
            secret,
            stage,
            List.of(),
            null,
            new InvoiceState.Order("Order " + position + ".", Duration.ofHours(1)),
            null,
            stage == Stage.CANCELLED ? Reason.CANCELLED.because("asked") : null,
            null));
  }

  private void write(HandleConsumer<RuntimeException> changes) {
    database.write(changes.asCallback()).join();
  }
}
