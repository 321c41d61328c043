package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.persistence.chain.OutboxCall;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** A stored call, and what the outbox has learnt about it since it started. */
final class QueuedCall {
  /** Claims, which protect funds, before deposits and sends. Then the nearest deadline first. */
  static final Comparator<QueuedCall> BY_URGENCY =
      Comparator.comparing((QueuedCall queued) -> queued.call.spends())
          .thenComparing(QueuedCall::deadline);

  final OutboxCall call;

  /** Its nonces that are not confirmed. Only a claim can have more than one. */
  final List<PendingNonce> nonces = new ArrayList<>();

  /** While it waits for gas, the gas limit that it needs; otherwise zero. */
  long awaitedGas;

  int approvals;

  QueuedCall(OutboxCall call) {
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
    return nonces.isEmpty() || (!call.spends() && nonces.size() == 1 && nonces.get(0).lost);
  }

  boolean isMined(AccountState account) {
    return nonces.stream().anyMatch(pending -> pending.nonce() < account.nonce() && !pending.lost);
  }

  ContractCall toCall() {
    return new ContractCall(call.target(), call.value(), call.data());
  }
}
