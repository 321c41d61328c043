package io.sluice.persistence.history;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.persistence.Samples;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.Engine;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.HandleConsumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HistoryIndexTest {
  private static final int ROWS_IN_MEMORY = 64;
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);

  private final Samples samples = new Samples(2);
  private final SimilarPayments similar = new SimilarPayments();
  private final NavigableMap<Long, PaymentRecord> payments =
      new TreeMap<>(Comparator.reverseOrder());
  private final NavigableMap<Long, InvoiceState> invoices = new TreeMap<>();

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
  void everyRowIsFoundAfterARestartWhereverItsFlushStopped(Engine tested) {
    open(tested);
    addPayments(20);
    addInvoices(20);
    assertFoundAlsoAfterRestart();
    assertThat(indexedPayments()).isZero();

    addPayments(150);
    addInvoices(70);
    assertFoundAlsoAfterRestart();
    assertThat(indexedPayments()).isPositive();

    // Enough keys for two writes, of which only the first is stored.
    addInvoices(2_100);
    addPayments(30);
    long marked = indexedPayments();
    assertRefused(flush(1)::join, Reason.SHUTTING_DOWN, "stopping");
    assertThat(indexedPayments()).isEqualTo(marked);
    assertFoundAlsoAfterRestart();

    addPayments(10);
    flush(Integer.MAX_VALUE).join();
    assertThat(index.isDue(last())).isFalse();
    endOpenPayments();
    assertFoundAlsoAfterRestart();
  }

  @ParameterizedTest
  @EnumSource
  void rowsThatFollowDeletedOnesAreFoundAndTheDeletedAreNot(Engine tested) {
    open(tested);
    PaymentRecord refused = samples.of(OpenPayment.class).payment();
    addInvoices(400);
    // Its key is stored, and a write that failed has left another for the next position.
    add(List.of(new Numbered<>(1, pendingLike(refused))));
    PaymentRecord neverStored = samples.endedPayment();
    index.add(2, neverStored);
    flush(Integer.MAX_VALUE).join();
    database.write(handle -> handle.execute("DELETE FROM open_payment")).join();
    payments.clear();
    addInvoices(20);

    prune(NOW.plusSeconds(200));
    prune(NOW.plusSeconds(1_000));
    assertFoundAlsoAfterRestart();

    assertThat(last().payment()).isOne();
    add(List.of(new Numbered<>(2, samples.endedPayment())));
    addInvoices(5);
    assertFoundAlsoAfterRestart();
    assertThat(database.read(index.payment(refused.id())).join()).isEmpty();
    assertThat(database.read(index.payment(neverStored.id())).join()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aPageIsWhatAPlainFilterGives(Engine tested) {
    open(tested);
    addPayments(600);
    flush(Integer.MAX_VALUE).join();
    addPayments(200);
    // More spans than one step of a search looks at.
    add(List.of(new Numbered<>(600_000, samples.endedPayment())));
    List<PaymentRecord> all = List.copyOf(payments.values());

    int withMatches = 0;
    for (int i = 0; i < size(120, 3_000); i++) {
      PaymentFilter filter = similar.filterNear(all);
      PaymentRecord after = similar.sometimes(similar.oneOf(all));
      int limit = similar.oneOf(List.of(1, 2, 30, 1_000));
      List<PaymentRecord> expected =
          all.stream()
              .skip(after == null ? 0 : all.indexOf(after) + 1)
              .filter(payment -> matches(filter, payment))
              .limit(limit)
              .toList();

      assertThat(page(filter, after == null ? null : after.id(), limit))
          .as("%s after %s", filter, after)
          .isEqualTo(expected);
      withMatches += expected.isEmpty() ? 0 : 1;
    }
    assertThat(withMatches).isGreaterThan(50);
    assertRefused(
        () -> page(PaymentFilter.ALL, new PaymentId("none"), 1), Reason.UNKNOWN_PAYMENT, "none");

    aSearchWithNoMatchReadsNoPayment();
  }

  @Test
  void anInvoiceThatWasOpenInOldDataIsNotPruned() {
    open(Engine.H2);
    addInvoices(30);
    write(HistoryMark::markOpenInvoicesAsLost);
    invoices.replaceAll((position, state) -> state.afterLoss());
    addInvoices(30);

    prune(NOW.plusSeconds(1_000));

    assertThat(invoices.values()).anyMatch(state -> state.stage() == InvoiceState.Stage.UNKNOWN);
    assertThat(database.read(NumberedTable.INVOICES::all).join())
        .extracting(Numbered::position)
        .containsExactlyElementsOf(invoices.keySet());
  }

  /** A shop may well give a refund the id of the payment that it returns. */
  @Test
  void pagesEndAlthoughASentAndAReceivedPaymentShareAnId() {
    open(Engine.H2);
    List<String> ids = List.of("a", "b", "c", "b", "d", "a");
    for (int i = 0; i < ids.size(); i++) {
      add(
          List.of(
              new Numbered<>(
                  i + 1,
                  like(
                      samples.endedPayment(),
                      new PaymentId(ids.get(i)),
                      i < 3 ? Direction.RECEIVED : Direction.SENT,
                      PaymentRecord.Result.of(0, null, null, null)))));
    }

    assertThat(idsPageByPage(Direction.RECEIVED)).containsExactly("c", "b", "a");
    assertThat(idsPageByPage(Direction.SENT)).containsExactly("a", "d", "b");
    assertThat(idsPageByPage(null)).hasSizeLessThanOrEqualTo(ids.size());
  }

  private List<String> idsPageByPage(@Nullable Direction direction) {
    PaymentFilter filter =
        new PaymentFilter(null, direction, null, null, null, null, null, null, null);
    return Stream.iterate(
            page(filter, null, 1),
            page -> !page.isEmpty(),
            page -> page(filter, page.get(0).id(), 1))
        .limit(20)
        .map(page -> page.get(0).id().value())
        .toList();
  }

  /** Reading a spoilt row fails, so these searches have read none. */
  private void aSearchWithNoMatchReadsNoPayment() {
    database
        .write(
            handle ->
                handle.execute("UPDATE ended_payment SET encoded = ?", (Object) new byte[] {-1}))
        .join();
    assertThatThrownBy(() -> page(PaymentFilter.ALL, null, 1))
        .hasMessageContaining("Cannot read the history");

    assertThat(
            List.of(
                new PaymentFilter(null, null, null, 99L, null, null, null, null, null),
                new PaymentFilter(
                    null, null, null, null, samples.of(Address.class), null, null, null, null),
                new PaymentFilter(
                    null, null, null, null, null, samples.of(ChannelId.class), null, null, null),
                new PaymentFilter(
                    null, null, null, null, null, null, null, NOW.minusSeconds(1_000), null),
                new PaymentFilter(null, null, null, null, null, null, null, null, "none")))
        .allSatisfy(filter -> assertThat(page(filter, null, 10)).isEmpty());
  }

  private void open(Engine tested) {
    engine = tested;
    url = engine.createIn(directory);
    database = Database.connect(directory, url);
    index = HistoryIndex.open(database, ROWS_IN_MEMORY);
  }

  private void addPayments(int count) {
    add(Stream.generate(similar::next).limit(count).toList());
  }

  private void add(List<Numbered<PaymentRecord>> rows) {
    rows.forEach(row -> index.add(row.position(), row.value()));
    store(rows);
  }

  private void store(List<Numbered<PaymentRecord>> rows) {
    rows.forEach(row -> payments.put(row.position(), row.value()));
    write(
        handle -> {
          EndedPayments.insert(
              handle, rows.stream().filter(row -> !row.value().isPending()).toList());
          NumberedTable.OPEN_PAYMENTS.insert(
              handle,
              rows.stream()
                  .filter(row -> row.value().isPending())
                  .map(
                      row ->
                          new Numbered<>(
                              row.position(),
                              new OpenPayment(
                                  row.value(),
                                  null,
                                  null,
                                  0,
                                  0,
                                  Set.of(),
                                  List.of(),
                                  new OpenPayment.Planning(null))))
                  .toList());
        });
  }

  /** A payment gets no new keys when it ends. */
  private void endOpenPayments() {
    write(handle -> handle.execute("DELETE FROM open_payment"));
    store(
        payments.entrySet().stream()
            .filter(row -> row.getValue().isPending())
            .map(
                row ->
                    new Numbered<>(
                        row.getKey(),
                        like(
                            row.getValue(),
                            row.getValue().id(),
                            Direction.SENT,
                            samples.endedPayment().result())))
            .toList());
  }

  /** The invoice at position n expires n seconds from now. */
  private void addInvoices(int count) {
    long last = last().invoice();
    List<Numbered<InvoiceState>> rows = new ArrayList<>();
    for (long position = last + 1; position <= last + count; position++) {
      InvoiceState any = samples.storedInvoice();
      InvoiceTerms terms = any.invoice().terms();
      InvoiceState state =
          new InvoiceState(
              new SignedInvoice(
                  new InvoiceTerms(
                      terms.payee(),
                      terms.asset(),
                      terms.amount(),
                      terms.hash(),
                      NOW.plusSeconds(position),
                      terms.margin(),
                      List.of(),
                      "",
                      Bytes.EMPTY),
                  any.invoice().signature()),
              any.secret(),
              any.stage(),
              any.claimants(),
              any.into());
      rows.add(new Numbered<>(position, state));
      invoices.put(position, state);
      index.add(position, state);
    }
    write(handle -> NumberedTable.INVOICES.insert(handle, rows));
  }

  private void prune(Instant before) {
    Set<InvoiceState.Stage> kept =
        Set.of(
            InvoiceState.Stage.UNKNOWN,
            InvoiceState.Stage.TAKEN,
            InvoiceState.Stage.PAID,
            InvoiceState.Stage.HELD);
    List<InvoiceState> due =
        invoices.values().stream()
            .filter(
                state ->
                    !kept.contains(state.stage())
                        && state.invoice().terms().expiry().isBefore(before))
            .toList();
    assertThat(database.read(index.hasInvoicesToPrune(before)).join()).isTrue();
    List<LockHash> gone = new ArrayList<>();
    for (boolean more = true; more; ) {
      HistoryIndex.Pruned pruned =
          database.write(handle -> index.pruneInvoices(handle, before)).join();
      pruned.afterwards().run();
      gone.addAll(pruned.invoices());
      more = pruned.more();
    }
    assertThat(gone).isEqualTo(due.stream().map(InvoiceState::hash).toList());
    assertThat(database.read(index.hasInvoicesToPrune(before)).join()).isFalse();
    assertThat(database.read(index.invoice(gone.get(0))).join()).isEmpty();
    invoices.values().removeAll(due);
  }

  /** Stores the waiting keys, on a node that stops after so many writes. */
  private CompletableFuture<?> flush(int writes) {
    AtomicInteger left = new AtomicInteger(writes);
    return index.store(
        last(),
        new HistoryIndex.Writes() {
          @Override
          public <T> CompletableFuture<T> write(HandleCallback<T, RuntimeException> changes) {
            return left.getAndDecrement() > 0
                ? database.write(changes)
                : CompletableFuture.failedFuture(Reason.SHUTTING_DOWN.exception("stopping"));
          }
        });
  }

  private void assertFoundAlsoAfterRestart() {
    assertFound();
    index = HistoryIndex.open(database, ROWS_IN_MEMORY);
    assertFound();
  }

  /**
   * Nothing writes meanwhile, so the queries can be asked for within the read. Of many invoices it
   * tries a tenth.
   */
  private void assertFound() {
    database
        .read(
            handle -> {
              payments.forEach(
                  (position, payment) -> assertFound(handle, new Numbered<>(position, payment)));
              invoices.forEach(
                  (position, state) -> {
                    if (position < 500 || position % 10 == 0) {
                      assertThat(index.invoice(state.hash()).withHandle(handle))
                          .contains(new Numbered<>(position, state));
                    }
                  });
              payments.values().stream()
                  .filter(payment -> payment.lock() != null && payment.lock().routingId() != null)
                  .collect(Collectors.groupingBy(payment -> payment.lock().routingId()))
                  .forEach(
                      (routingId, found) ->
                          assertThat(index.withRoutingId(routingId).withHandle(handle))
                              .isEqualTo(found));
              return true;
            })
        .join();
  }

  private void assertFound(Handle handle, Numbered<PaymentRecord> row) {
    PaymentRecord payment = row.value();
    assertThat(index.payment(payment.id(), payment.direction()).withHandle(handle)).contains(row);
    payment
        .invoice()
        .ifPresent(
            hash ->
                assertThat(index.paying(hash).withHandle(handle))
                    .isEqualTo(Optional.of(row).filter(same -> payment.holdsInvoice(hash))));
  }

  private List<PaymentRecord> page(PaymentFilter filter, @Nullable PaymentId after, int limit) {
    return index.page(new SlicedReads(database, Runnable::run), filter, after, limit).join();
  }

  private HistoryIndex.Positions last() {
    return database.read(HistoryIndex::last).join();
  }

  private long indexedPayments() {
    return database.read(HistoryMark.INDEXED_PAYMENTS::get).join();
  }

  private void write(HandleConsumer<RuntimeException> changes) {
    database.write(changes.asCallback()).join();
  }

  private static boolean matches(PaymentFilter filter, PaymentRecord payment) {
    return (filter.status() == null || filter.status() == payment.result().status())
        && (filter.direction() == null || filter.direction() == payment.direction())
        && (filter.kind() == null || filter.kind() == payment.kind())
        && (filter.chainId() == null || filter.chainId() == payment.chainId())
        && (filter.asset() == null || filter.asset().equals(payment.asset()))
        && (filter.channel() == null || filter.channel().equals(payment.channel()))
        && (filter.from() == null || !payment.createdAt().isBefore(filter.from()))
        && (filter.until() == null || payment.createdAt().isBefore(filter.until()))
        && (filter.idPrefix() == null || payment.id().value().startsWith(filter.idPrefix()));
  }

  private static PaymentRecord pendingLike(PaymentRecord payment) {
    return like(payment, payment.id(), Direction.SENT, PaymentRecord.Result.PENDING);
  }

  private static PaymentRecord like(
      PaymentRecord any, PaymentId id, Direction direction, PaymentRecord.Result result) {
    return new PaymentRecord(
        id,
        direction,
        any.kind(),
        any.createdAt(),
        any.chainId(),
        any.channel(),
        any.counterparty(),
        any.asset(),
        any.amount(),
        any.fee(),
        any.memo(),
        any.lock(),
        any.source(),
        result);
  }
}
