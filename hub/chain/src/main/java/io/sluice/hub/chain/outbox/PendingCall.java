package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.persistence.chain.OutboxCall;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** A stored call, and what the outbox has learnt about it since it started. */
final class PendingCall {
  /** Claims first, and of those the most pressing. */
  static final Comparator<PendingCall> BY_URGENCY =
      Comparator.comparing((PendingCall job) -> job.call.spends())
          .thenComparing(PendingCall::deadline);

  final OutboxCall call;

  /** Its nonces that are not confirmed. Only a claim can have more than one. */
  final List<Slot> slots = new ArrayList<>();

  /** While it waits for gas, the gas limit that it needs; otherwise zero. */
  long awaitedGas;

  int approvals;

  PendingCall(OutboxCall call) {
    this.call = call;
  }

  String key() {
    return call.key();
  }

  /** {@link Instant#MAX} if it has none. */
  Instant deadline() {
    return Objects.requireNonNullElse(call.deadline(), Instant.MAX);
  }

  boolean waitsForGas() {
    return awaitedGas > 0;
  }

  /** A deposit or a send never gets a second nonce while its first might still be mined. */
  boolean needsNonce() {
    return slots.isEmpty() || (!call.spends() && slots.size() == 1 && slots.get(0).lost);
  }

  boolean isMined(Account account) {
    return slots.stream().anyMatch(slot -> slot.nonce() < account.nonce() && !slot.lost);
  }

  ContractCall toCall() {
    return new ContractCall(call.target(), call.value(), call.data());
  }
}
