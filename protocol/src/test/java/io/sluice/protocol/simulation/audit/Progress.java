package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;

/** How far each lock got, and whether the protocol gives a reason for one that stopped short. */
final class Progress {
  /** A hub that is paid this long before its lock expires has the time to pass the payment on. */
  private static final Duration IN_GOOD_TIME = Duration.ofSeconds(14);

  private final Offers offers;
  private final Map<Offers.Offered, Instant> settled = new HashMap<>();
  private final Set<List<Object>> directPayments = new HashSet<>();
  private final Set<ChannelId> closeAsked = new HashSet<>();
  private final Set<Offers.Offered> settledWhileClosing = new HashSet<>();
  private final Map<Address, Integer> quotas = new HashMap<>();

  Progress(Offers offers) {
    this.offers = offers;
  }

  void quota(Address hub, int places) {
    quotas.put(hub, places);
  }

  void closing(ChannelId channel) {
    closeAsked.add(channel);
  }

  void paidDirectly(Address from, Address to, Operation.Pay pay) {
    directPayments.add(List.of(from, to, pay.asset(), pay.amount().units()));
  }

  void settled(Offers.Offered offered, Instant now) {
    settled.putIfAbsent(offered, now);
    if (closeAsked.contains(offered.to().channel())) {
      settledWhileClosing.add(offered);
    }
  }

  boolean isSettledAtEveryHop(Order order) {
    return offers.with(order.hash()).allMatch(settled::containsKey);
  }

  /** A hub that is paid too late to pass a payment on pays it back. */
  boolean isRightlyPaidBack(Order order) {
    return offers
        .with(order.hash())
        .anyMatch(offered -> !offered.isLast() && isRightlyPaidBack(offered, order));
  }

  /** Whether it never left a hub, where earlier transfers that nobody resolved filled its quota. */
  boolean waitedBehindTransfers(Order order) {
    List<Offers.Offered> hops = offers.of(order);
    if (hops.isEmpty()) {
      return false;
    }
    Offers.Offered stuck = hops.get(hops.size() - 1);
    Integer quota = quotas.get(stuck.to().party());
    if (quota == null || stuck.isLast()) {
      return false;
    }
    int furtherHubs = order.shares().size() - 1 - hops.size();
    long unresolved =
        LongStream.range(1, stuck.lock().id())
            .mapToObj(id -> offers.find(stuck.to(), id))
            .flatMap(Optional::stream)
            .filter(
                earlier -> !earlier.paysInvoice() && offers.with(earlier.lock().hash()).count() > 1)
            .filter(
                earlier ->
                    settled.getOrDefault(earlier, Instant.MAX).isAfter(stuck.lock().expiry()))
            .count();
    return unresolved >= Math.max(1, quota >> furtherHubs);
  }

  /** Of several hubs, a later one may have given up before the first is paid. */
  private boolean isRightlyPaidBack(Offers.Offered incoming, Order order) {
    Lock lock = incoming.lock();
    Instant settledAt = settled.get(incoming);
    return settledAt != null
        && (order.shares().size() > 2 || settledAt.plus(IN_GOOD_TIME).isAfter(lock.expiry()))
        && (settledWhileClosing.contains(incoming)
            || directPayments.contains(
                List.of(
                    incoming.to().party(), incoming.from(), lock.asset(), lock.amount().units())));
  }
}
