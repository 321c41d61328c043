package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.simulation.audit.Order;
import org.jspecify.annotations.Nullable;

/** One of a node's own payments or withdrawals, as its user sees it. */
public final class Payment {
  final Order order;
  private boolean ended;
  private @Nullable Reason failure;

  Payment(Order order) {
    this.order = order;
  }

  public boolean isPending() {
    return !ended;
  }

  public boolean isPaid() {
    return ended && failure == null;
  }

  /** Null unless it has failed. */
  public @Nullable Reason failure() {
    return failure;
  }

  void end(@Nullable Reason reason) {
    ended = true;
    failure = reason;
  }
}
