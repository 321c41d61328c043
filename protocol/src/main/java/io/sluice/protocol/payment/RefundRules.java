package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.IssueTime;
import io.sluice.protocol.invoice.RefundAddress;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * What sets a refund apart from other payments. The refunds of an invoice never add up to more than
 * was settled. A refund that cannot be paid now does not fail: it waits, with no try alive.
 */
public final class RefundRules {
  /** How long a refund waits for its payee. */
  public static final Duration LONGEST_WAIT = Duration.ofDays(90);

  private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(1);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);
  private static final int PAUSES_IN_AGE = 10;
  private static final Duration PAUSE_OF_FEW = Duration.ofSeconds(5);
  private static final Duration PAUSE_FOR_EACH = Duration.ofMillis(300);

  private static final Failure CANCELLED =
      Reason.CANCELLED.because("the refund was cancelled while it waited, and nothing was paid");

  private RefundRules() {}

  /**
   * An invoice, as far as its refunds depend on it.
   *
   * @param fromOldData whether it was stored before a loss of data
   */
  public record Issued(InvoiceState state, boolean fromOldData) {
    /** Why it can have no refund at all. */
    public Optional<Failure> fault() {
      Payer payer = state.payer();
      if (state.stage() == InvoiceState.Stage.TAKEN) {
        return Optional.of(
            Reason.NOT_SETTLED.because(
                "the invoice's payment has yet to be settled, so nothing was refunded; try again"));
      }
      if (state.stage() != InvoiceState.Stage.PAID) {
        return Optional.of(
            Reason.NOT_REFUNDABLE.because(
                "no payment of this invoice has been settled, so there is nothing to refund"));
      }
      if (payer == null || payer.refundTo() == null) {
        return Optional.of(
            Reason.NOT_REFUNDABLE.because(
                "the payer gave no refund address: ask it for an invoice, and pay that"));
      }
      // No route leads there, so the rest of a tab would be ordered again for ever.
      if (payer.refundTo().node().equals(state.invoice().terms().payee())) {
        return Optional.of(
            Reason.NOT_REFUNDABLE.because("the payer gave this node as its refund address"));
      }
      return fromOldData
          ? Optional.of(
              Reason.HISTORY_LOST.because(
                  "the invoice is from before this node's loss of data, so it may have been refunded: ask the payer"))
          : Optional.empty();
    }
  }

  /**
   * The order for a refund. It goes to the first invoice's payer, and takes what each invoice of
   * that payer has left, in their order.
   *
   * @param amount null for all that they have left
   * @param maxFee on top of the amount; null for the usual limit
   * @param feeInside whether the fee comes out of the amount instead
   * @throws RefusedException if they have less left
   */
  public static InvoiceOrder order(
      List<Issued> invoices,
      @Nullable Amount amount,
      @Nullable Amount maxFee,
      boolean feeInside,
      Instant now,
      Bytes32 seed) {
    List<InvoiceState> usable =
        invoices.stream().filter(one -> one.fault().isEmpty()).map(Issued::state).toList();
    // Else a payment that is just being settled would make the amount look too large.
    Optional<Failure> unsettled =
        invoices.stream()
            .filter(one -> one.state().stage() == InvoiceState.Stage.TAKEN)
            .findFirst()
            .flatMap(Issued::fault);
    unsettled.ifPresent(Failure::raise);
    if (usable.isEmpty()) {
      throw new RefusedException(invoices.get(0).fault().orElseThrow());
    }
    InvoiceState first = usable.get(0);
    RefundAddress to = refundAddressOf(first);
    Asset asset = first.invoice().terms().asset();
    List<PaymentDetails.Share> shares =
        sharesOf(
            usable.stream()
                .filter(
                    one ->
                        refundAddressOf(one).node().equals(to.node())
                            && one.invoice().terms().asset().equals(asset))
                .toList(),
            amount);
    Amount total =
        shares.stream().map(PaymentDetails.Share::amount).reduce(Amount.ZERO, Amount::plus);
    String memo = first.invoice().terms().memo();
    SealedPayment sealed =
        new SealedPayment(
            seed,
            asset,
            total,
            SealedPayment.Target.REFUND,
            first.lockHash(),
            to.ticket(),
            memo,
            "",
            null);
    return new InvoiceOrder(
        new InvoiceTerms(
            to.node(),
            asset,
            total,
            sealed.secret().hash(),
            now.plus(LONGEST_WAIT),
            to.margin(),
            to.hubs(),
            memo,
            IssueTime.asPayeeData(now, /* takesParts= */ true)),
        feeInside ? new PayLimits(asset, null, total) : new PayLimits(asset, maxFee, null),
        new InvoiceOrder.Sealed(to.key(), sealed),
        new InvoiceOrder.Refund(shares, feeInside, 0));
  }

  /**
   * How long a refund waits for its next try. It varies, or all would try at once after a start.
   *
   * @param waiting how many refunds are in a pause. They share a few questions a second, so one of
   *     few is paid soon after its payer's return.
   */
  public static Duration pauseOf(
      PaymentRecord refund, Instant now, int waiting, RandomGenerator random) {
    Duration age = Duration.between(refund.createdAt(), now);
    long most = Math.min(age.dividedBy(PAUSES_IN_AGE).toMillis(), LONGEST_PAUSE.toMillis());
    Failure why = refund.details().waitingFor();
    // A failure that another node reports may have taken a lock, which costs every hop writes.
    if (why != null && why.node() == null) {
      most = Math.min(most, Math.max(PAUSE_OF_FEW.toMillis(), PAUSE_FOR_EACH.toMillis() * waiting));
    }
    return Duration.ofMillis(
        Math.max(SHORTEST_PAUSE.toMillis(), (long) (most * random.nextDouble(0.5, 1))));
  }

  /** Why this token, or with null an admin, cannot cancel the payment now. */
  public static Optional<Failure> refusalToCancel(OpenPayment open, @Nullable String spender) {
    InvoiceOrder order = open.order();
    Charge charge = open.charge();
    if (order == null || order.refund() == null || order.hasFeeInside()) {
      return Optional.of(
          Reason.FORBIDDEN.because("only a refund that was ordered by a call can be cancelled"));
    }
    if (spender != null && (charge == null || !charge.account().token().equals(spender))) {
      return Optional.of(
          Reason.FORBIDDEN.because("a token can cancel only the refunds that it has ordered"));
    }
    return open.stage() instanceof OpenPayment.Planning
        ? Optional.empty()
        : Optional.of(
            Reason.BUSY.because(
                "the refund has a lock on its way, and may still be paid: see how that ends"));
  }

  static void onCancel(PaymentDraft draft, OpenPayment open, @Nullable String spender) {
    if (refusalToCancel(open, spender).isEmpty()) {
      Failure why =
          PaymentRules.isFromOldData(draft, open) ? PaymentRules.MAY_HAVE_RETRIED : CANCELLED;
      PaymentRules.end(draft, open, PaymentRecord.Result.of(0, null, null, why));
    }
  }

  /** Refuses a new refund unless its invoices still have its shares left. */
  static void requireCovered(PaymentDraft draft, PaymentRecord refund) {
    for (PaymentDetails.Share share : refund.details().refunds()) {
      Issued invoice =
          draft
              .issued(share.of())
              .orElseThrow(() -> Reason.UNKNOWN_INVOICE.exception("there is no such invoice"));
      invoice.fault().ifPresent(Failure::raise);
      if (share.amount().exceeds(invoice.state().refundable())) {
        throw tooMuch();
      }
    }
  }

  /** Lets a refund wait whose tries are all dead. False if the payment must end instead. */
  static boolean waits(PaymentDraft draft, OpenPayment open, @Nullable Failure why) {
    InvoiceOrder order = open.order();
    if (order == null
        || order.refund() == null
        || why == null
        || isFinal(why)
        || PaymentRules.isFromOldData(draft, open)) {
      return false;
    }
    // A try that its channel never got must be repeated there, whatever has failed since.
    OpenPayment.Stage stage =
        open.stage() instanceof OpenPayment.Planning && open.requiredChannel().isPresent()
            ? open.stage()
            : new OpenPayment.Planning(why);
    OpenPayment next =
        new OpenPayment(
            open.payment().waiting(why),
            order.afterTries(open.tries()),
            open.charge(),
            open.losses(),
            open.tries(),
            Set.of(),
            List.of(),
            stage);
    if (!next.equals(open)) {
      draft.store(new PaymentEvent.Advanced(next));
    }
    draft.run(new PaymentEffect.Plan(next, /* afterPause= */ true));
    return true;
  }

  /** Why no try follows, given why the last one failed. That may be from an earlier round. */
  static Failure reasonOf(OpenPayment open, @Nullable Failure last, Failure why) {
    PaymentDetails details = open.payment().details();
    boolean outdated =
        !details.refunds().isEmpty() && (details.waitingFor() != null || isFinal(why));
    return last == null || outdated ? why : last;
  }

  /** Whether its fee comes out of its amount, so that the next plan says what it delivers. */
  public static boolean leavesAmountToPlan(OpenPayment open) {
    InvoiceOrder order = open.order();
    return order != null && order.hasFeeInside() && open.stage() instanceof OpenPayment.Planning;
  }

  /** Only for a refund that {@link #leavesAmountToPlan}. */
  public static OpenPayment delivering(OpenPayment open, Amount amount) {
    InvoiceOrder order = Objects.requireNonNull(open.order());
    return new OpenPayment(
        open.payment().withAmount(amount),
        order.withAmount(amount),
        open.charge(),
        open.losses(),
        open.tries(),
        open.avoided(),
        open.shortages(),
        open.stage());
  }

  /** Waiting would not help, or another try could pay twice. */
  private static boolean isFinal(Failure failure) {
    return switch (failure.reason()) {
      case INVOICE_ALREADY_PAID -> true;
      case CANCELLED, FEE_TOO_HIGH, INVOICE_EXPIRED, UNAUTHORIZED, BUDGET_EXCEEDED ->
          failure.node() == null;
      default -> !PaymentRecord.Result.isSafeToRepeat(failure);
    };
  }

  private static List<PaymentDetails.Share> sharesOf(
      List<InvoiceState> invoices, @Nullable Amount amount) {
    List<PaymentDetails.Share> shares = new ArrayList<>();
    Amount missing = Objects.requireNonNullElse(amount, Amount.MAX);
    for (InvoiceState invoice : invoices) {
      Amount share = Collections.min(List.of(missing, invoice.refundable()));
      if (!share.isZero() && shares.stream().noneMatch(one -> one.of().equals(invoice.hash()))) {
        shares.add(new PaymentDetails.Share(invoice.hash(), share));
        missing = missing.minus(share);
      }
    }
    if (shares.isEmpty() || (amount != null && !missing.isZero())) {
      throw tooMuch();
    }
    return List.copyOf(shares);
  }

  private static RefundAddress refundAddressOf(InvoiceState invoice) {
    return Objects.requireNonNull(Objects.requireNonNull(invoice.payer()).refundTo());
  }

  private static RefusedException tooMuch() {
    return Reason.REFUND_TOO_LARGE.exception(
        "the refunds, pending ones included, would add up to more than was paid");
  }
}
