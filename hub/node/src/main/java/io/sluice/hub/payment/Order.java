package io.sluice.hub.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.rules.Input;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A payment that is ready to go: its row in the history, and the command for its channel.
 *
 * @param again plans the next try after this one has failed, unless no other route can help
 */
public record Order(
    PaymentRecord payment,
    Input.Give command,
    Function<Failure, Optional<CompletableFuture<Order>>> again) {
  /** With one try. */
  Order(PaymentRecord payment, Input.Give command) {
    this(payment, command, failure -> Optional.empty());
  }
}
