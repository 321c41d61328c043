package io.sluice.hub.tab;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.payment.Refunds;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.tab.TabPaymentTable;
import io.sluice.persistence.tab.TabTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.tab.HoldReport;
import io.sluice.protocol.tab.TabIds;
import io.sluice.protocol.tab.TabRules;
import io.sluice.protocol.tab.TabState;
import io.sluice.protocol.tab.TabStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores what {@link TabRules} decide, and orders the refunds. Each change reads and writes its tab
 * in one write of the database, whose writes are in order.
 */
public final class Tabs implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Tabs.class);
  private static final Duration INVOICE_LIFE = Duration.ofMinutes(5);
  private static final Duration BETWEEN_SWEEPS = Duration.ofSeconds(1);
  private static final int MOST_AT_ONCE = 1_000;
  private static final int PAYMENTS_SHOWN = 100;
  private static final int MOST_WAITING = 16;

  /** The pauses add up to 2 seconds. A lock is mostly settled within the first few. */
  private static final Backoff WAIT_FOR_PAYMENT =
      new Backoff(15, Duration.ofMillis(2), Duration.ofMillis(250));

  private final Scheduler scheduler;
  private final Database database;
  private final Invoices invoices;
  private final Refunds refunds;
  private final MeterRegistry metrics;
  private final TabHolders holders;
  private final Set<Bytes32> refunding = ConcurrentHashMap.newKeySet();
  private final Set<Bytes32> awaitingPayment = ConcurrentHashMap.newKeySet();
  private final SecureRandom random = new SecureRandom();
  private final AtomicLong open = new AtomicLong();
  private final Gauge openGauge;
  private final Counter charged;
  private final Cancellable sweeps;

  /** A tab, and the hashes of its newest payments. */
  public record Shown(TabState tab, List<LockHash> payments) {}

  /** {@code tab} is null if the node has none that the report could be for. */
  public record Replied(Bytes32 id, @Nullable TabState tab, HoldReport.Reply reply) {}

  public record Synced(List<Replied> replies, List<Bytes32> recalled) {}

  private record Change(TabState before, TabState next, List<String> recalled) {}

  public Tabs(
      Scheduler scheduler,
      Database database,
      Invoices invoices,
      Refunds refunds,
      MeterRegistry metrics) {
    this.scheduler = scheduler;
    this.database = database;
    this.invoices = invoices;
    this.refunds = refunds;
    this.metrics = metrics;
    this.holders = new TabHolders(scheduler);
    this.openGauge =
        Gauge.builder("sluice.tabs.open", open::get)
            .description("Buyers' tabs that are open")
            .register(metrics);
    this.charged =
        Counter.builder("sluice.tabs.requests")
            .description("Requests that were charged to tabs")
            .register(metrics);
    this.sweeps = scheduler.repeat("closing tabs", BETWEEN_SWEEPS, this::sweep);
  }

  public TabIds ids() {
    return new TabIds(invoices.key());
  }

  /** It stores nothing, and nor does {@link #invoiceFor}. */
  public Bytes32 newId(Duration idleTime) {
    return ids().issue(idleTime, Bytes32.random(random));
  }

  public SignedInvoice invoiceFor(Bytes32 id, Asset asset, Amount amount) {
    return invoices.derive(asset, amount, TabIds.memoOf(id), INVOICE_LIFE);
  }

  public CompletableFuture<Optional<TabState>> find(Bytes32 id) {
    return database.read(handle -> TabTable.find(handle, id).map(this::asKnown));
  }

  public CompletableFuture<Shown> show(Bytes32 id) {
    return database.read(
        handle ->
            new Shown(
                asKnown(TabTable.find(handle, id).orElseThrow(() -> TabTable.unknown(id))),
                TabPaymentTable.newestOf(handle, id, PAYMENTS_SHOWN).stream()
                    .map(TabPaymentTable.Counted::hash)
                    .toList()));
  }

  public CompletableFuture<List<TabState>> list(
      @Nullable TabStatus status, @Nullable Bytes32 after, int limit) {
    return database.read(
        handle -> TabTable.list(handle, status, after, limit).stream().map(this::asKnown).toList());
  }

  /**
   * Whether the tab has this payment, or gets it within a moment. Only one caller waits for a tab,
   * and an id costs nothing, so few wait in all: the others get the answer as it stands.
   */
  public CompletableFuture<Boolean> awaitPayment(Bytes32 id, LockHash hash) {
    Supplier<CompletableFuture<Boolean>> look =
        () -> database.read(handle -> TabPaymentTable.has(handle, id, hash));
    CompletableFuture<Boolean> arrived =
        awaitingPayment.size() < MOST_WAITING && awaitingPayment.add(id)
            ? scheduler
                .poll(WAIT_FOR_PAYMENT, look, has -> has)
                .whenComplete((has, error) -> awaitingPayment.remove(id))
            : look.get();
    return arrived.thenCompose(
        has ->
            has
                ? write((handle, changes) -> TabPaymentTable.has(handle, id, hash))
                : CompletableFuture.completedFuture(false));
  }

  public CompletableFuture<Synced> sync(
      String holder, long sequence, Asset asset, Map<Bytes32, HoldReport> reports) {
    holders.onCall(holder);
    List<Bytes32> recalled = new ArrayList<>();
    return CompletableFuture.completedFuture(reports)
        .thenCompose(
            all ->
                all.isEmpty()
                    ? CompletableFuture.completedFuture(List.<Replied>of())
                    : write(
                        (handle, changes) ->
                            all.entrySet().stream()
                                .map(
                                    one ->
                                        take(
                                            handle,
                                            changes,
                                            new Sender(holder, sequence, asset),
                                            one.getKey(),
                                            one.getValue()))
                                .toList()))
        .whenComplete((replies, error) -> recalled.addAll(holders.onAnswer(holder)))
        .thenApply(replies -> new Synced(replies, recalled));
  }

  /** Does nothing to a tab that the node does not have. */
  public CompletableFuture<?> closeTab(Bytes32 id) {
    return write(
        (handle, changes) ->
            change(handle, changes, id, tab -> TabRules.close(tab, holders::isAlive)));
  }

  @Override
  public void close() {
    sweeps.close();
    metrics.remove(openGauge);
  }

  private record Sender(String holder, long sequence, Asset asset) {}

  private Replied take(
      Handle handle, List<Change> changes, Sender from, Bytes32 id, HoldReport report) {
    if (!ids().isOurs(id)) {
      return new Replied(id, null, report.refused(TabStatus.UNKNOWN));
    }
    TabState tab = TabTable.find(handle, id).orElse(null);
    if (tab == null || !tab.asset().equals(from.asset())) {
      return new Replied(
          id, null, report.refused(tab == null ? TabStatus.UNPAID : TabStatus.UNKNOWN));
    }
    TabRules.Synced synced =
        TabRules.sync(
            tab, from.holder(), from.sequence(), report, holders::isAlive, scheduler.now());
    TabTable.update(handle, tab, synced.next());
    changes.add(new Change(tab, synced.next(), synced.recalled()));
    return new Replied(id, synced.next(), synced.reply());
  }

  private boolean change(
      Handle handle, List<Change> changes, Bytes32 id, UnaryOperator<TabState> rule) {
    Optional<TabState> stored = TabTable.find(handle, id);
    stored.ifPresent(
        tab -> {
          TabState known = asKnown(tab);
          TabState next = known.status() == TabStatus.UNKNOWN ? known : rule.apply(known);
          TabTable.update(handle, tab, next);
          changes.add(new Change(tab, next, TabRules.holdersToRecall(next)));
        });
    return stored.isPresent();
  }

  /** After a loss of data a tab may have been spent or returned, whatever its row says. */
  private TabState asKnown(TabState tab) {
    return tab.dueAt().isEmpty() || ids().isOurs(tab.id()) ? tab : tab.with(TabStatus.UNKNOWN);
  }

  /**
   * Counts the payments that have come, does the work, and acts on the changes once they are
   * stored.
   */
  private <T> CompletableFuture<T> write(BiFunction<Handle, List<Change>, T> work) {
    List<Change> changes = new ArrayList<>();
    return database
        .write(
            handle -> {
              changes.clear(); // A write may run again.
              TabPaymentTable.uncounted(handle).forEach(paid -> count(handle, changes, paid));
              return work.apply(handle, changes);
            })
        .thenApply(
            result -> {
              changes.forEach(this::onStored);
              return result;
            });
  }

  /** Anyone can choose a memo, so only an invoice that {@link #invoiceFor} made counts. */
  private void count(Handle handle, List<Change> changes, InvoiceTerms paid) {
    Bytes32 id = TabIds.idIn(paid.memo()).orElseThrow();
    Optional<TabState> stored = TabTable.find(handle, id);
    if (!ids().isOurs(id)
        || invoices
            .key()
            .open(paid.asset(), paid.hash(), paid.payeeData())
            .filter(made -> made.memo().equals(paid.memo()))
            .isEmpty()
        || stored.filter(tab -> !tab.asset().equals(paid.asset())).isPresent()) {
      TabPaymentTable.delete(handle, paid.hash());
      return;
    }
    Instant now = scheduler.now();
    if (stored.isEmpty()) {
      TabTable.insert(handle, TabRules.opened(id, paid.asset(), paid.hash(), now));
    }
    change(handle, changes, id, tab -> TabRules.credit(tab, paid.amount(), now));
    TabPaymentTable.setCounted(handle, paid.hash());
  }

  private void onStored(Change change) {
    TabState tab = change.next();
    charged.increment((double) (tab.sums().requests() - change.before().sums().requests()));
    holders.recall(tab.id(), change.recalled());
    if (tab.status() == TabStatus.CLOSED
        && !tab.sums().returning().isZero()
        && refunding.add(tab.id())) {
      scheduler
          .background()
          .watch(
              "returning the rest of a tab",
              returnRest(tab).whenComplete((done, error) -> refunding.remove(tab.id())),
              Reason.NOT_SETTLED,
              Reason.NO_ROUTE);
    }
  }

  /** An idle node only reads. */
  private CompletableFuture<?> sweep() {
    holders.forgetDead();
    Instant now = scheduler.now();
    return database
        .read(
            handle -> {
              open.set(TabTable.countOpen(handle));
              List<Bytes32> due = TabTable.dueBy(handle, now, MOST_AT_ONCE);
              return Optional.of(due)
                  .filter(ids -> !ids.isEmpty() || !TabPaymentTable.uncounted(handle).isEmpty());
            })
        .thenCompose(
            due ->
                due.isEmpty()
                    ? CompletableFuture.completedFuture(false)
                    : write(
                        (handle, changes) -> {
                          due.get()
                              .forEach(
                                  id ->
                                      change(
                                          handle,
                                          changes,
                                          id,
                                          tab -> TabRules.onDue(tab, holders::isAlive, now)));
                          return true;
                        }));
  }

  /** If it fails, the tab stays due. A repeat finds the refund by its id. */
  private CompletableFuture<?> returnRest(TabState tab) {
    String name = TabRules.refundNameOf(tab);
    return database
        .read(handle -> TabPaymentTable.newestOf(handle, tab.id(), MOST_AT_ONCE))
        .thenComposeAsync(
            payments -> orderRefund(tab, OwnPayment.TAB.idOf(name), payments), scheduler)
        .thenCompose(
            amount ->
                write(
                    (handle, changes) ->
                        change(
                            handle,
                            changes,
                            tab.id(),
                            now -> TabRules.onRefundOrdered(now, name, amount))));
  }

  /** Gives what the refund is for: zero if there can be none. */
  private CompletableFuture<Amount> orderRefund(
      TabState tab, PaymentId id, List<TabPaymentTable.Counted> newest) {
    Amount amount = tab.sums().returning();
    List<LockHash> unspent = new ArrayList<>();
    BigInteger missing = tab.sums().paid().minus(tab.sums().charged()).units();
    for (int i = 0; i < newest.size() && missing.signum() > 0; i++) {
      unspent.add(newest.get(i).hash());
      missing = missing.subtract(newest.get(i).amount().units());
    }
    return refunds
        .refundLessFee(id, unspent, amount)
        .thenApply(stored -> amount)
        .exceptionallyCompose(
            error -> {
              Optional<RefusedException> lasting =
                  RefusedException.in(error)
                      .filter(
                          known ->
                              Set.of(
                                      Reason.NOT_REFUNDABLE,
                                      Reason.REFUND_TOO_LARGE,
                                      Reason.HISTORY_LOST)
                                  .contains(known.reason()));
              lasting.ifPresent(
                  why ->
                      LOG.info(
                          "The rest of tab {} is not returned: {}", tab.id(), why.getMessage()));
              return lasting.isPresent()
                  ? CompletableFuture.completedFuture(Amount.ZERO)
                  : CompletableFuture.failedFuture(error);
            });
  }
}
