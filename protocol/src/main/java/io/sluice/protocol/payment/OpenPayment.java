package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A payment of the node's own that has not ended. At most one of its tries is alive.
 *
 * @param order null unless it pays an invoice
 * @param charge null unless a token with a budget has ordered it
 * @param losses how often the node had lost data when it started
 * @param tries how many it has begun
 * @param avoided the links that have failed it
 */
public record OpenPayment(
    PaymentRecord payment,
    @Nullable InvoiceOrder order,
    @Nullable Charge charge,
    long losses,
    int tries,
    Set<Paths.Edge> avoided,
    Stage stage) {
  /** What the payment waits for. */
  public sealed interface Stage {}

  /** For a route. No try is alive, and the failure is that of the last one. */
  public record Planning(@Nullable Failure failure) implements Stage {}

  /** For the outcome of a try, which its channel knows by this id. */
  public record Trying(PaymentId attempt, List<Stop> path) implements Stage {}

  public PaymentId id() {
    return payment.id();
  }

  /** The id of the next try that is planned. No caller may choose an id of this form. */
  public PaymentId nextAttempt() {
    Bytes32 name = Hashes.sha256(id().value().getBytes(StandardCharsets.US_ASCII));
    return new PaymentId("sluice:try:" + name + ":" + (tries + 1));
  }

  /**
   * A try that its channel has not heard of is repeated there. If the node's data is old, that try
   * may have paid, and this channel finds so in its Sync, before it signs anything.
   */
  public Optional<ChannelId> requiredChannel() {
    return stage instanceof Planning planning
            && planning.failure() != null
            && Retrying.wasLost(planning.failure())
        ? Optional.of(payment.channel())
        : Optional.empty();
  }

  public Optional<PaymentId> attempt() {
    return stage instanceof Trying trying ? Optional.of(trying.attempt()) : Optional.empty();
  }
}
