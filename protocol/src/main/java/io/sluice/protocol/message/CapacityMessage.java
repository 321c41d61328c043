package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import org.jspecify.annotations.Nullable;

/** Between a payee and the hub that it asks for capacity. Either may be repeated. */
public sealed interface CapacityMessage extends PeerMessage {
  /**
   * Asks the hub to make an amount receivable. It is also the subject of its answer.
   *
   * @param paid the hash of the invoice that the hub gave for this request, once that is paid
   */
  record CapacityRequest(ChannelId channel, Address asset, Amount amount, @Nullable LockHash paid)
      implements CapacityMessage {}

  /**
   * With no invoice and no failure, the hub has begun.
   *
   * @param invoice for the fee, or empty
   */
  record CapacityAnswer(CapacityRequest request, String invoice, @Nullable Failure failure)
      implements CapacityMessage {}
}
