package io.sluice.hub.payment;

import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A lock that is to reach a payee.
 *
 * @param hubs those that the payee is known to be at
 * @param margin how much time the payee needs left
 * @param channel the one to pay from; null for any
 * @param expiry that of the payee's lock; null for as late as {@code life} and the hubs allow
 * @param life of the payer's own lock; null for the configured one
 */
public record RouteRequest(
    Stop payee,
    List<Address> hubs,
    Amount amount,
    Duration margin,
    PayLimits limits,
    @Nullable ChannelId channel,
    @Nullable Instant expiry,
    @Nullable Duration life) {

  boolean isExchange() {
    return !limits.from().equals(payee.asset());
  }

  Amount mostToLock() {
    return limits.mostToLock(payee.asset(), amount);
  }

  Paths.Search searchBy(Address payer, Set<Paths.Edge> avoided) {
    return new Paths.Search(
        payer, limits.from(), payee, distinctHubs(), amount, Set.copyOf(avoided));
  }

  /** The ways through only a hub of the payee's, which need not advertise what it exchanges. */
  List<Paths.Path> exchangesAtHubs(Set<Paths.Edge> avoided) {
    return distinctHubs().stream()
        .filter(hub -> !avoided.contains(new Paths.Edge(hub, payee.node())))
        .map(hub -> new Paths.Path(List.of(new Stop(hub, limits.from()), payee), amount))
        .toList();
  }

  private List<Address> distinctHubs() {
    return hubs.size() < 2 ? hubs : hubs.stream().distinct().toList();
  }
}
