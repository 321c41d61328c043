package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What was offered to whom, as read from the wire. */
final class Offers {
  private final Map<Name, Offered> locks = new LinkedHashMap<>();
  private final Map<Side, List<Unsettled>> unsettled = new LinkedHashMap<>();

  private final Map<List<Object>, Offered> byId = new HashMap<>();
  private final Set<List<Object>> taken = new HashSet<>();
  private final Map<LockHash, List<Offered>> byHash = new HashMap<>();

  private final Map<PaymentId, List<Offered>> ofReplacedTries = new HashMap<>();

  private record Name(Side to, long lockId, LockHash hash) {}

  /**
   * A lock.
   *
   * @param isLast whether it goes no further than the party that it was offered to
   */
  record Offered(
      Address from, Side to, Lock lock, boolean isLast, boolean paysInvoice, String meta) {}

  /** A spend whose payer has yet to show that it knows of its end. */
  private static final class Unsettled {
    final Operation.Spend spend;
    long endsAtVersion;

    Unsettled(Operation.Spend spend, long endsAtVersion) {
      this.spend = spend;
      this.endsAtVersion = endsAtVersion;
    }
  }

  void onUpdate(Address payer, Address payee, ChannelMessage.Update update) {
    Side to = new Side(update.channel(), payee);
    List<Unsettled> open = unsettled.computeIfAbsent(to, side -> new ArrayList<>());
    open.removeIf(entry -> entry.endsAtVersion == update.baseVersion());
    for (Operation operation : update.operations()) {
      if (operation instanceof Operation.AddLock add) {
        Offered offered =
            new Offered(
                payer,
                to,
                add.lock(),
                add.note().route().isEmpty(),
                add.note().purpose() == LockNote.Purpose.INVOICE,
                add.note().meta());
        if (locks.put(new Name(to, add.lock().id(), add.lock().hash()), offered) == null) {
          open.add(new Unsettled(add, Long.MAX_VALUE));
          if (!taken.contains(List.of(to, add.lock().id()))) {
            byId.put(List.of(to, add.lock().id()), offered);
          }
          byHash.computeIfAbsent(add.lock().hash(), hash -> new ArrayList<>()).add(offered);
        }
      } else if (operation instanceof Operation.Pay pay) {
        open.removeIf(entry -> entry.spend.equals(pay));
        open.add(new Unsettled(pay, update.version()));
      } else if (operation instanceof Operation.EndLock end) {
        open.stream()
            .filter(
                entry ->
                    entry.spend instanceof Operation.AddLock add && add.lock().id() == end.lockId())
            .forEach(entry -> entry.endsAtVersion = update.version());
      }
    }
  }

  /** A cheater may offer other locks under this id, before or after. */
  void onTaken(Side to, Lock lock) {
    taken.add(List.of(to, lock.id()));
    find(to, lock.id(), lock.hash())
        .ifPresent(offered -> byId.put(List.of(to, lock.id()), offered));
  }

  Optional<Offered> find(Side to, long lockId, LockHash hash) {
    return Optional.ofNullable(locks.get(new Name(to, lockId, hash)));
  }

  Optional<Offered> find(Side to, long lockId) {
    return Optional.ofNullable(byId.get(List.of(to, lockId)));
  }

  /** Another try follows this one, so the locks with its hash so far are not the new try's. */
  void replace(Order failed) {
    ofReplacedTries.putIfAbsent(failed.id(), with(failed.hash()).toList());
    byHash.remove(failed.hash());
  }

  List<Offered> of(Order order) {
    return ofReplacedTries.getOrDefault(order.id(), with(order.hash()).toList());
  }

  Stream<Offered> with(LockHash hash) {
    return byHash.getOrDefault(hash, List.of()).stream();
  }

  /** What is on its way to a party at this moment. */
  Stream<Operation.Spend> inFlightTo(Address party) {
    return unsettled.entrySet().stream()
        .filter(entry -> entry.getKey().party().equals(party))
        .flatMap(entry -> entry.getValue().stream())
        .map(entry -> entry.spend);
  }
}
