package io.sluice.hub.payment;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import org.jspecify.annotations.Nullable;

/** Counts the requests of the node's paywalls, which need no metrics port of their own. */
public final class PaywallMeters {
  private final Counter offered;
  private final Counter charged;
  private final Counter returned;
  private final Counter refused;

  public PaywallMeters(MeterRegistry registry) {
    offered = counter(registry, "offered");
    charged = counter(registry, "charged");
    returned = counter(registry, "returned");
    refused = counter(registry, "refused");
  }

  public void onOffer() {
    offered.increment();
  }

  /** A proof that is only lent is counted when its loan ends. */
  public void onRedeem(boolean spends, @Nullable Throwable error) {
    if (error == null) {
      count(charged, spends);
    } else {
      count(
          refused,
          RefusedException.in(error)
              .map(RefusedException::reason)
              .filter(reason -> reason == Reason.INVALID_PROOF || reason == Reason.PROOF_SPENT)
              .isPresent());
    }
  }

  public boolean onConfirm(boolean had) {
    return count(charged, had);
  }

  public boolean onRelease(boolean had) {
    return count(returned, had);
  }

  private static boolean count(Counter counter, boolean happened) {
    if (happened) {
      counter.increment();
    }
    return happened;
  }

  private static Counter counter(MeterRegistry registry, String outcome) {
    return Counter.builder("sluice.paywall.requests")
        .description("Requests with a price")
        .tag("outcome", outcome)
        .register(registry);
  }
}
