package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Samples;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.persistence.history.EventTable;
import io.sluice.persistence.history.HistoryIndex;
import io.sluice.persistence.history.HistoryMark;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.NumberedTable;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SimilarPayments;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.history.Volume;
import io.sluice.persistence.token.BudgetTable;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.Charge;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.Retrying;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/** A history in the columns of schema 12, and what today's tables must make of it. */
final class RowHistory {
  /** More than the migration moves at once, of lost invoices and of others too. */
  private static final int ROWS = 700;

  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);

  private final Samples samples = new Samples(3);
  private final List<Numbered<PaymentRecord>> payments =
      Stream.generate(new SimilarPayments()::next).limit(ROWS).toList();
  private final List<Numbered<OpenPayment>> open = new ArrayList<>();
  private final List<InvoiceState> invoices = new ArrayList<>();
  private final List<EventTable.Row> events = new ArrayList<>();
  private final Charge.Account account =
      new Charge.Account("shop", samples.of(Bytes32.class), 1, samples.of(Address.class));
  private final BudgetTable.Row budget =
      new BudgetTable.Row("shop", 1, account.asset(), Amount.MAX, Amount.of(999_999));
  private final Bytes32 cursorHash = samples.of(Bytes32.class);

  /** Makes the tables of schema 12 and fills them. */
  RowHistory(DataSource source, Engine engine) {
    Flyway.configure()
        .loggers("slf4j")
        .dataSource(source)
        .locations("db/migration/common", "db/migration/" + engine.name().toLowerCase(Locale.ROOT))
        .target("12")
        .skipDefaultCallbacks(true)
        .javaMigrationClassProvider(List::of)
        .load()
        .migrate();
    JdbiSetup.configure(Jdbi.create(source))
        .useTransaction(
            handle -> {
              handle.execute(
                  "INSERT INTO api_token VALUES ('shop', ?, 'pay', 0, NULL)",
                  (Object) account.tokenHash().toBytes());
              handle.execute(
                  "INSERT INTO token_budget VALUES ('shop', 1, ?, ?, ?)",
                  account.asset().toBytes(),
                  number(budget.allowed()),
                  number(budget.spent()));
              handle.execute(
                  "INSERT INTO chain_cursor VALUES (1, 70, ?, 5)", (Object) cursorHash.toBytes());
              payments.forEach(row -> addPayment(handle, row));
              addInvoices(handle);
              addEvents(handle);
            });
  }

  void assertWholeIn(Database database) {
    assertThat(new CursorTable(database, 1).reliedAfter(-1).join())
        .containsExactlyInAnyOrder(
            new ReliedBlock(70, cursorHash, ReliedBlock.Kind.ANY_CHANNEL, null, 0),
            new ReliedBlock(70, cursorHash, ReliedBlock.Kind.CURSOR, null, 5));
    HistoryIndex index = HistoryIndex.open(database);
    List<PaymentRecord> newestFirst =
        new ArrayList<>(payments.stream().map(Numbered::value).toList());
    Collections.reverse(newestFirst);
    assertThat(
            index
                .page(new SlicedReads(database, Runnable::run), PaymentFilter.ALL, null, 2 * ROWS)
                .join())
        .isEqualTo(newestFirst);
    database
        .read(
            handle -> {
              assertThat(NumberedTable.OPEN_PAYMENTS.all(handle)).isEqualTo(open);
              assertThat(BudgetTable.all(handle)).containsExactly(budget);
              assertThat(Volume.byHour(handle, NOW))
                  .containsExactlyInAnyOrderElementsOf(
                      SimilarPayments.volumeOf(newestFirst.stream(), NOW));
              for (Numbered<PaymentRecord> row : payments) {
                assertThat(index.payment(row.value().id()).withHandle(handle)).contains(row);
              }
              long lost = HistoryMark.LOST_INVOICES.get(handle);
              assertThat(
                      NumberedTable.INVOICES.all(handle).stream()
                          .map(
                              row -> row.position() <= lost ? row.value().afterLoss() : row.value())
                          .sorted(Comparator.comparing(state -> state.hash().toString()))
                          .toList())
                  .isEqualTo(invoices);
              assertThat(index.invoice(invoices.get(0).hash()).withHandle(handle)).isPresent();
              assertThat(EventTable.after(handle, 0, 2 * ROWS)).isEqualTo(events);
              assertThat(EventTable.pruned(handle)).isEqualTo(events.get(0).position() - 1);
              assertThat(Tables.in(handle))
                  .doesNotContain("payment", "invoice", "event", "token_charge");
              return true;
            })
        .join();
  }

  private void addPayment(Handle handle, Numbered<PaymentRecord> row) {
    PaymentRecord payment = row.value();
    PaymentRecord.Result result = payment.result();
    Map<String, Object> columns = new LinkedHashMap<>();
    columns.put("position", row.position());
    columns.put("id", payment.id().value());
    columns.put("direction", payment.direction().name());
    columns.put("kind", payment.kind().name());
    columns.put("status", result.status().name());
    columns.put("created_at", payment.createdAt().toEpochMilli());
    columns.put("chain_id", payment.chainId());
    columns.put("channel_id", payment.channel().value().toBytes());
    columns.put("counterparty", payment.counterparty().toBytes());
    columns.put("asset", payment.asset().toBytes());
    columns.put("amount", number(payment.amount()));
    columns.put("fee", number(payment.fee()));
    columns.put("memo", payment.memo());
    columns.put("lock_id", result.lockId());
    Optional.ofNullable(result.secret())
        .ifPresent(secret -> columns.put("secret", secret.value().toBytes()));
    Optional.ofNullable(result.transaction())
        .ifPresent(hash -> columns.put("transaction_hash", hash.toBytes()));
    if (payment.lock() != null) {
      columns.put("lock_hash", payment.lock().hash().value().toBytes());
      columns.put("lock_expiry", payment.lock().expiry().getEpochSecond());
      columns.put("meta", payment.lock().meta());
      Optional.ofNullable(payment.lock().routingId())
          .ifPresent(id -> columns.put("routing_id", id));
    }
    if (payment.source() != null) {
      columns.put("source_chain_id", payment.source().chainId());
      columns.put("source_asset", payment.source().asset().toBytes());
      columns.put("source_amount", number(payment.source().amount()));
    }
    if (result.failure() != null) {
      columns.put("failure_reason", result.failure().reason().number());
      columns.put("failure_detail", result.failure().detail());
      Optional.ofNullable(result.failure().node())
          .ifPresent(node -> columns.put("failure_node", node.toBytes()));
    }
    if (payment.isPending()) {
      PaymentId attempt = payment.id();
      if (row.position() % 2 == 0) {
        attempt = samples.of(PaymentId.class);
        columns.put("attempt", attempt.value());
      }
      Charge charge =
          row.position() % 3 == 0
              ? addCharge(handle, payment.id(), Amount.of(row.position()))
              : null;
      open.add(
          new Numbered<>(
              row.position(),
              new OpenPayment(
                  payment,
                  null,
                  charge,
                  0,
                  Retrying.MAX_TRIES,
                  Set.of(),
                  List.of(),
                  new OpenPayment.Trying(attempt, List.of()))));
    }
    insert(handle, "payment", columns);
  }

  private Charge addCharge(Handle handle, PaymentId payment, Amount amount) {
    handle.execute(
        "INSERT INTO token_charge VALUES (?, 'shop', 1, ?, ?)",
        payment.value(),
        account.asset().toBytes(),
        number(amount));
    return new Charge(account, amount);
  }

  /** Only a received payment with its lock's id shows that a claimed invoice was paid. */
  private void addInvoices(Handle handle) {
    Iterator<PaymentId> received =
        payments.stream()
            .map(Numbered::value)
            .filter(payment -> payment.direction() == PaymentRecord.Direction.RECEIVED)
            .map(PaymentRecord::id)
            .iterator();
    for (int i = 0; i < ROWS; i++) {
      InvoiceState.Stage stage =
          i % 2 == 0 ? InvoiceState.Stage.UNKNOWN : samples.of(InvoiceState.Stage.class);
      // The old tables had no holds, and no cancelling.
      boolean isNew = stage == InvoiceState.Stage.HELD || stage == InvoiceState.Stage.CANCELLED;
      stage = i % 20 == 0 || isNew ? InvoiceState.Stage.OPEN : stage;
      InvoiceState.Claimant claimant =
          switch (stage) {
            case OPEN, UNKNOWN, HELD, CANCELLED -> null;
            case TAKEN, LAPSED ->
                new InvoiceState.Claimant(
                    samples.of(ChannelId.class), samples.of(TransferId.class));
            case PAID ->
                new InvoiceState.Claimant(
                    samples.of(ChannelId.class),
                    new TransferId(Bytes32.parse(received.next().value())));
          };
      InvoiceState state =
          new InvoiceState(
              samples.of(SignedInvoice.class),
              samples.of(Secret.class),
              stage,
              Stream.ofNullable(claimant).toList(),
              null);
      Map<String, Object> columns = new LinkedHashMap<>();
      columns.put("lock_hash", state.hash().value().toBytes());
      columns.put("encoded", InvoiceText.format(state.invoice()));
      columns.put("secret", state.secret().value().toBytes());
      columns.put("lapsed", stage == InvoiceState.Stage.LAPSED);
      columns.put("history_lost", stage == InvoiceState.Stage.UNKNOWN);
      if (claimant != null) {
        columns.put("claimed_by", claimant.lock().value().toBytes());
        columns.put("claimed_in", claimant.channel().value().toBytes());
      }
      insert(handle, "invoice", columns);
      invoices.add(state);
    }
    invoices.sort(Comparator.comparing(state -> state.hash().toString()));
  }

  /** The first were pruned, a restore has left a gap, and the clock sometimes went back. */
  private void addEvents(Handle handle) {
    handle.execute("INSERT INTO event_pruned VALUES (40)");
    for (int i = 0; i < ROWS; i++) {
      EventTable.Json json = samples.of(EventTable.Json.class);
      EventTable.Row row =
          new EventTable.Row(
              i < ROWS / 2 ? 41 + i : NOW.toEpochMilli() * 1_000 + i,
              NOW.plusMillis(i * 7 % 100),
              json);
      handle.execute(
          "INSERT INTO event VALUES (?, ?, ?, ?)",
          row.position(),
          row.time().toEpochMilli(),
          json.type(),
          json.data());
      events.add(row);
    }
  }

  private static void insert(Handle handle, String table, Map<String, Object> columns) {
    handle.execute(
        "INSERT INTO %s (%s) VALUES (%s)"
            .formatted(
                table,
                String.join(", ", columns.keySet()),
                String.join(", ", Collections.nCopies(columns.size(), "?"))),
        columns.values().toArray());
  }

  private static BigDecimal number(Amount amount) {
    return new BigDecimal(amount.units());
  }
}
