package io.sluice.hub.stream;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.Billing;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.StreamMessage;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Meters a stream and bills it. Time counts only while the node runs. */
final class ProviderSide extends StreamSide {
  private static final Duration INVOICE_LIFE = Duration.ofHours(2);
  private static final Duration LONGEST_STEP = Duration.ofSeconds(1);

  /**
   * How long the last bill waits for the application to report bytes that the consumer already has.
   */
  private static final Duration LAST_REPORT_TIME = Duration.ofSeconds(3);

  /** How long a consumer may take to read what was on its way when the provider closed. */
  private static final Duration READING_TIME = Duration.ofMinutes(30);

  private Contact consumer;
  private Duration served;
  private Instant meteredAt;
  private Instant billedAt;
  private Instant repeatAt;
  private @Nullable Instant overrunAt;

  /** The consumer's last count, once it reads no more. */
  private @Nullable Long consumerBytes;

  ProviderSide(StreamServices node, StreamState state) {
    super(node, state);
    this.consumer = state.agreement().peer();
    this.served = Duration.ofSeconds(state.counted().seconds());
    this.meteredAt = heardAt;
    this.billedAt = heardAt;
    this.repeatAt = heardAt;
    // The consumer cannot have paid while the node was away.
    this.overrunAt = Billing.isOverrun(state) ? heardAt : null;
  }

  void onOpen() {
    step(this::tell);
  }

  void onNotice(Contact from, StreamMessage.Notice notice) {
    step(
        () -> {
          heardAt = node.now();
          consumer = from;
          if (!state.paid().exceeds(notice.paid())) {
            state = state.withCeiling(notice.ceiling());
          }
          note(state.withConsumer(state.consumer().atLeast(notice.counted().bytes())));
          if (notice.closed() != null && (state.isOpen() || !notice.done())) {
            onConsumerClosed(notice.closed(), notice);
          }
          if (notice.done() || notice.paid().exceeds(state.paid())) {
            checkInvoice(notice.done());
          }
        });
  }

  @Override
  void count(long bytes) {
    long billable =
        state.isOpen() ? bytes : Math.min(bytes, Objects.requireNonNullElse(consumerBytes, 0L));
    if (billable > state.counted().bytes() && !state.bill().last()) {
      store(state.withCounted(new Usage(state.counted().seconds(), billable)));
      if (overrunAt == null && Billing.isOverrun(state)) {
        overrunAt = node.now();
      }
    }
  }

  @Override
  void stop() {
    close(CloseReason.PROVIDER);
  }

  @Override
  void advance(Instant now) {
    if (state.isOpen()) {
      meter(now);
      Billing.reasonToStop(
              state,
              new Billing.Waits(
                  Duration.between(billedAt, now),
                  overrunAt == null ? null : Duration.between(overrunAt, now),
                  Duration.between(heardAt, now)))
          .ifPresent(this::close);
    }
    if (state.bill().isOpen()) {
      if (!now.isBefore(repeatAt)) {
        repeatAt = nextTry(billedAt, now);
        checkInvoice(state.isTooLateToSettle(now));
        tell();
      }
    } else if (!state.isOpen() && hasLastCounts(now)) {
      bill(now, true);
    } else if (consumerBytes == null && Billing.isDue(state)) {
      bill(now, false);
    } else if (Billing.awaitsCount(state) && !now.isBefore(repeatAt)) {
      repeatAt = nextTry(billedAt, now);
      tell();
    }
  }

  private void meter(Instant now) {
    if (now.isAfter(meteredAt)) {
      served =
          served.plus(Collections.min(List.of(Duration.between(meteredAt, now), LONGEST_STEP)));
      state = state.withCounted(new Usage(served.toSeconds(), state.counted().bytes()));
    }
    meteredAt = now;
  }

  private boolean hasLastCounts(Instant now) {
    Instant closedAt = Objects.requireNonNull(state.closed()).at();
    if (consumerBytes != null) {
      return state.counted().bytes() >= consumerBytes
          || now.isAfter(closedAt.plus(LAST_REPORT_TIME));
    }
    return !Billing.awaitsCount(state)
        || heardAt.isAfter(closedAt.plus(READING_TIME))
        || state.isTooLateToSettle(now);
  }

  private void bill(Instant now, boolean last) {
    // Bytes that were still on their way when the consumer closed are not billed.
    Usage own = state.counted();
    Usage usage =
        consumerBytes == null
            ? Billing.billable(state)
            : new Usage(own.seconds(), Math.min(own.bytes(), consumerBytes))
                .atLeast(state.bill().usage());
    Amount total = Billing.totalFor(state, usage);
    Amount amount = total.minus(state.bill().total());
    SignedInvoice invoice =
        amount.isZero()
            ? null
            : node.invoices()
                .derive(state.terms().asset(), amount, "Stream " + state.id(), INVOICE_LIFE);
    billedAt = now;
    repeatAt = nextTry(now, now);
    keep(state.withBill(new Bill(usage, total, invoice, last)));
  }

  /** A consumer that only repeats the provider's own reason may still be reading. */
  private void onConsumerClosed(CloseReason reason, StreamMessage.Notice notice) {
    if (consumerBytes == null && (notice.lastCount() || reason != state.closeReason())) {
      consumerBytes = notice.counted().bytes();
    }
    // A consumer that pays no more gets no new bill, so the last one stands.
    Usage theirs =
        notice.done() ? notice.counted().atLeast(state.bill().usage()) : notice.counted();
    StreamState next = Billing.afterConsumerClosed(state, reason, theirs, node.now());
    if (!next.equals(state)) {
      keep(next);
    }
  }

  private void close(CloseReason reason) {
    if (state.isOpen()) {
      keep(state.closedFor(reason, node.now()));
    }
  }

  /** The node's own record decides whether a bill is paid, never the consumer's word. */
  private void checkInvoice(boolean lastChance) {
    Bill asked = state.bill();
    SignedInvoice invoice = asked.invoice();
    CompletableFuture<Boolean> paid =
        invoice == null
            ? CompletableFuture.completedFuture(false)
            : node.invoices().isPaid(invoice.terms().hash(), node.channels());
    node.local()
        .background()
        .watch(
            "checking a stream's invoice",
            paid.thenAcceptAsync(
                yes ->
                    step(
                        () -> {
                          if (yes && state.bill().equals(asked)) {
                            onPaid();
                          }
                          if (lastChance && !state.isSettled()) {
                            keep(state.settled());
                          }
                        }),
                node.scheduler()));
  }

  private void onPaid() {
    StreamState next = state.afterPayment(Amount.ZERO);
    overrunAt = overrunAt != null && Billing.isOverrun(next) ? node.now() : null;
    if (next.bill().endsStream()) {
      keep(next);
    } else {
      store(next);
    }
  }

  private void keep(StreamState next) {
    store(next.bill().endsStream() ? next.settled() : next);
    tell();
  }

  private void tell() {
    send(consumer, StreamMessage.Statement.of(state));
  }
}
