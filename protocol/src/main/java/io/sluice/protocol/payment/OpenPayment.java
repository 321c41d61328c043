package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A payment of the node's own that has not ended. Either at most one of its tries is alive, or it
 * is in parts.
 *
 * @param order null unless it pays an invoice
 * @param charge null unless a token with a budget has ordered it
 * @param losses how often the node had lost data when it started
 * @param tries how many it has begun. The end of a part counts too, which makes a plan from before
 *     it void.
 * @param avoided the links that have failed it
 * @param shortages the links that had too little, and may still carry a smaller part
 */
public record OpenPayment(
    PaymentRecord payment,
    @Nullable InvoiceOrder order,
    @Nullable Charge charge,
    long losses,
    int tries,
    Set<Paths.Edge> avoided,
    List<Shortage> shortages,
    Stage stage) {
  /** What the payment waits for. */
  public sealed interface Stage {}

  /** For a route. No try is alive, and the failure is that of the last one. */
  public record Planning(@Nullable Failure failure) implements Stage {}

  /** For the outcome of a try, which its channel knows by this id. */
  public record Trying(PaymentId attempt, List<Stop> path) implements Stage {}

  /**
   * For the outcomes of its parts, and for routes if these bring too little.
   *
   * @param lost the parts that their channel has not heard of, to be repeated there
   * @param failure why the payment will end, or else why the last part failed
   * @param secret once a part is paid
   */
  public record InParts(
      PartTag tag,
      List<LivePart> alive,
      List<PaymentRecord.Part> lost,
      Course course,
      @Nullable Failure failure,
      @Nullable Secret secret)
      implements Stage {}

  /** A part whose channel has yet to tell its outcome. */
  public record LivePart(PaymentId attempt, List<Stop> path, PaymentRecord.Part part) {}

  /** What follows a dead part. The names are stored. */
  public enum Course {
    REPLACE,
    /** The payee has stopped waiting. Once all parts are dead, new ones may follow. */
    START_OVER,
    /** No part follows, and the payment ends with the last one that is alive. */
    END
  }

  public PaymentId id() {
    return payment.id();
  }

  /** The id of the next try that is planned. */
  public PaymentId nextAttempt() {
    return attempt(id(), tries + 1);
  }

  /** The id of a payment's try or part with this number. No caller may choose one of this form. */
  public static PaymentId attempt(PaymentId payment, int number) {
    Bytes32 name = Hashes.sha256(payment.value().getBytes(StandardCharsets.US_ASCII));
    return new PaymentId("sluice:try:" + name + ":" + number);
  }

  /**
   * A try that its channel has not heard of is repeated there. If the node's data is old, that try
   * may have paid, and this channel finds so in its Sync, before it signs anything.
   */
  public Optional<ChannelId> requiredChannel() {
    if (stage instanceof InParts parts) {
      return parts.lost().stream().findFirst().map(PaymentRecord.Part::channel);
    }
    return payment.kind() == PaymentRecord.Kind.REBALANCE
            || (stage instanceof Planning planning
                && planning.failure() != null
                && Retrying.wasLost(planning.failure()))
        ? Optional.of(payment.channel())
        : Optional.empty();
  }

  /** The ids of the tries that are alive. */
  public List<PaymentId> attempts() {
    if (stage instanceof InParts parts) {
      return parts.alive().stream().map(LivePart::attempt).toList();
    }
    return stage instanceof Trying trying ? List.of(trying.attempt()) : List.of();
  }

  /** Whether it waits for a plan. */
  boolean needsRoute() {
    return stage instanceof InParts parts
        ? parts.course() == Course.REPLACE && !Remainder.of(this).amount().isZero()
        : stage instanceof Planning;
  }

  OpenPayment at(Stage next) {
    return new OpenPayment(payment, order, charge, losses, tries, avoided, shortages, next);
  }

  OpenPayment with(PaymentRecord next, @Nullable Charge nextCharge, int moreTries) {
    return new OpenPayment(
        next, order, nextCharge, losses, tries + moreTries, avoided, shortages, stage);
  }

  OpenPayment knowing(Set<Paths.Edge> nowAvoided, List<Shortage> nowShort) {
    return new OpenPayment(payment, order, charge, losses, tries, nowAvoided, nowShort, stage);
  }
}
