package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.UnpaidLocks;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Durations;
import io.sluice.hub.history.HistoryStore;
import io.sluice.hub.payment.Invoices.Issued;
import io.sluice.hub.payment.Invoices.Status;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.InvoiceFilter;
import io.sluice.persistence.history.SearchText;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.HoldTime;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a shop does with its invoices: it makes each once, finds it, and settles or cancels it. */
public record Orders(
    Invoices invoices,
    HistoryStore store,
    Database database,
    Chains chains,
    Channels channels,
    UnpaidLocks unpaid,
    Scheduler scheduler) {
  /** How long a caller waits for a settled hold to be paid. Mostly it is in a moment. */
  private static final Duration SETTLING_PATIENCE = Duration.ofSeconds(10);

  private static final Backoff BETWEEN_LOOKS =
      Backoff.endless(Duration.ofMillis(10), Duration.ofMillis(500));

  private static final int CHANNELS_TO_LOOK_AT = 16;

  /**
   * What an invoice is to ask for.
   *
   * @param amount zero if the payer is to pick it
   * @param hold zero for none, and null for the usual time
   */
  public record Terms(
      Asset asset,
      Amount amount,
      String memo,
      Duration life,
      @Nullable Duration hold,
      @Nullable String reference) {
    /** The name of the first parameter in which an earlier order differs. */
    private Optional<String> differenceFrom(InvoiceState earlier) {
      InvoiceTerms made = earlier.invoice().terms();
      InvoiceState.Order order = earlier.order();
      return Stream.of(
              Map.entry("asset", asset.equals(made.asset())),
              Map.entry("amount", amount.equals(made.amount())),
              Map.entry("memo", memo.equals(made.memo())),
              Map.entry("expiry", order == null || life.equals(order.life())),
              Map.entry("hold", hold == null ? made.isHold() : hold.equals(made.hold())))
          .filter(same -> !same.getValue())
          .map(Map.Entry::getKey)
          .findFirst();
    }
  }

  /** A repeat gives the earlier invoice as it stands now, even if no new one could be made. */
  public CompletableFuture<Issued> create(Terms terms) {
    String reference = terms.reference();
    if (reference == null) {
      return issue(terms).thenApply(made -> new Issued(made, Status.OPEN));
    }
    return database
        .read(store.index().invoices().withReference(reference))
        .thenCompose(
            earlier ->
                earlier.map(row -> invoices.find(row.value().hash())).orElseGet(() -> issue(terms)))
        .thenCompose(state -> invoices.show(requireSame(terms, state), channels));
  }

  public CompletableFuture<Issued> cancel(LockHash hash) {
    return invoices
        .find(hash)
        .thenCompose(known -> invoices.change(hash, new InvoiceInput.Cancel()))
        .thenCompose(stored -> invoices.get(hash, channels));
  }

  /** The invoice is still held if its locks are slow to pay. */
  public CompletableFuture<Issued> settle(LockHash hash) {
    return invoices
        .find(hash)
        .thenCompose(state -> invoices.change(hash, new InvoiceInput.Settle(timeToSettle(state))))
        .thenCompose(stored -> oncePaid(hash))
        .thenApply(Orders::requireNotCancelled);
  }

  /** One page, newest first, of the invoices that are older than {@code after}. */
  public CompletableFuture<List<Issued>> page(
      SlicedReads slices,
      @Nullable Status status,
      @Nullable String reference,
      @Nullable SearchText search,
      @Nullable LockHash after,
      int limit) {
    InvoiceFilter filter =
        new InvoiceFilter(
            kindOf(status),
            chains.all().stream()
                .map(chain -> chain.view().headTime())
                .min(Comparator.naturalOrder())
                .orElse(Instant.EPOCH),
            reference,
            search,
            state -> status == null || invoices.storedStatusOf(state).orElse(status) == status);
    return positionOf(after).thenCompose(below -> fill(slices, filter, status, below, limit));
  }

  private CompletableFuture<Issued> oncePaid(LockHash hash) {
    long began = scheduler.nanoTime();
    return scheduler.poll(
        BETWEEN_LOOKS,
        () -> invoices.get(hash, channels),
        issued ->
            issued.status() != Status.HELD
                || scheduler.since(began).compareTo(SETTLING_PATIENCE) > 0);
  }

  /** Some of the rows may turn out to have another status, and a short page must be the last. */
  private CompletableFuture<List<Issued>> fill(
      SlicedReads slices, InvoiceFilter filter, @Nullable Status status, long below, int limit) {
    return store
        .index()
        .invoices()
        .page(slices, filter, below, limit)
        .thenCompose(
            rows ->
                all(rows.stream().map(row -> invoices.show(row.value(), channels)).toList())
                    .thenCompose(
                        shown -> {
                          List<Issued> found =
                              shown.stream()
                                  .filter(one -> status == null || one.status() == status)
                                  .toList();
                          if (rows.size() < limit || found.size() == limit) {
                            return CompletableFuture.completedFuture(found);
                          }
                          long last = rows.get(limit - 1).position();
                          return fill(slices, filter, status, last, limit - found.size())
                              .thenApply(
                                  more -> Stream.concat(found.stream(), more.stream()).toList());
                        }));
  }

  private CompletableFuture<Long> positionOf(@Nullable LockHash after) {
    if (after == null) {
      return CompletableFuture.completedFuture(Long.MAX_VALUE);
    }
    return database
        .read(store.index().invoice(after))
        .thenApply(
            row ->
                row.orElseThrow(
                        () -> Reason.UNKNOWN_INVOICE.exception("there is no invoice " + after))
                    .position());
  }

  private static InvoiceFilter.Kind kindOf(@Nullable Status status) {
    if (status == null) {
      return InvoiceFilter.Kind.ANY;
    }
    return switch (status) {
      case OPEN -> InvoiceFilter.Kind.UNEXPIRED;
      case HELD -> InvoiceFilter.Kind.HELD;
      case CANCELLED -> InvoiceFilter.Kind.CANCELLED;
      case PAID -> InvoiceFilter.Kind.PAID;
      case EXPIRED -> InvoiceFilter.Kind.UNPAID;
      case UNKNOWN -> InvoiceFilter.Kind.FROM_OLD_DATA;
    };
  }

  private CompletableFuture<InvoiceState> issue(Terms terms) {
    if (!terms.amount().isZero()) {
      unpaid.requireReceivable(terms.asset(), terms.amount());
    }
    return holdFor(terms)
        .thenCompose(
            hold ->
                invoices.create(
                    terms.asset(),
                    terms.amount(),
                    terms.memo(),
                    terms.life(),
                    hold,
                    terms.reference()));
  }

  /** Refuses a hold that no lock in the node's channels could outlast. */
  private CompletableFuture<Duration> holdFor(Terms terms) {
    Duration wanted = terms.hold();
    if (wanted != null && wanted.isZero()) {
      return CompletableFuture.completedFuture(wanted);
    }
    ChainConfig chain = chains.get(terms.asset().ledger()).config();
    return longestDisputeTimeout(chain)
        .thenApply(
            timeout -> {
              Duration longest = HoldTime.longest(timeout, chain.timing());
              // Payers' channels mostly have the chain's usual timeout.
              Duration usual = HoldTime.longest(chain.disputeTimeout(), chain.timing());
              Duration hold =
                  wanted != null
                      ? wanted
                      : HoldTime.usual(Collections.min(List.of(longest, usual)));
              if (hold.compareTo(longest) > 0) {
                throw Reason.EXPIRY_TOO_FAR.exception(
                    ("a payment can be held for at most %s, since no lock may outlast its channel's"
                            + " dispute timeout of %s. Ask for less, or use channels with a longer one")
                        .formatted(
                            Durations.format(longest.isNegative() ? Duration.ZERO : longest),
                            Durations.format(timeout)));
              }
              return hold;
            });
  }

  private CompletableFuture<Duration> longestDisputeTimeout(ChainConfig chain) {
    return all(channels.directory().index().openOn(chain.ledger().chainId()).stream()
            .sorted(Comparator.comparing(row -> !row.funded()))
            .limit(CHANNELS_TO_LOOK_AT)
            .map(row -> channels.summarised(row.id()))
            .toList())
        .thenApply(
            open ->
                open.stream()
                    .map(entry -> Objects.requireNonNull(entry.summary()).disputeTimeout())
                    .max(Comparator.naturalOrder())
                    .orElse(chain.disputeTimeout()));
  }

  /** Only a fresh head can tell whether a hold has ended. A repeat needs none. */
  private Instant timeToSettle(InvoiceState state) {
    ChainView view = chains.get(state.invoice().terms().asset().ledger()).view();
    if (state.isUndecided() && !view.fresh()) {
      throw Reason.CHAIN_STALE.exception(
          "the node's view of the chain is too old to settle a payment; try again");
    }
    return view.headTime();
  }

  private static InvoiceState requireSame(Terms terms, InvoiceState state) {
    terms
        .differenceFrom(state)
        .map(
            field ->
                Reason.REFERENCE_REUSED.because(
                    "the reference belongs to the invoice %s, which has another %s"
                        .formatted(state.hash(), field)))
        .ifPresent(Failure::raise);
    return state;
  }

  private static Issued requireNotCancelled(Issued issued) {
    if (issued.status() == Status.CANCELLED) {
      throw Reason.CANCELLED.exception(
          "the invoice is cancelled, and holds no payment"
              + issued.state().whyCancelled().map(why -> ": " + why.detail()).orElse(""));
    }
    return issued;
  }

  private static <T> CompletableFuture<List<T>> all(List<CompletableFuture<T>> some) {
    return CompletableFuture.allOf(some.toArray(CompletableFuture<?>[]::new))
        .thenApply(done -> some.stream().map(CompletableFuture::join).toList());
  }
}
