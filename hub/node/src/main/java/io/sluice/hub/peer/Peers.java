package io.sluice.hub.peer;

import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.PeerTable;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WebEndpoint;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The peers that the node dials. It remembers them, and dials again after a restart. */
public final class Peers {
  private final Transport bus;
  private final Database database;
  private final Scheduler scheduler;
  private final Supplier<Set<Address>> connectedToAnyMachine;

  /** What connected peers that are clusters last said. It may come before the dial has ended. */
  private final Map<Address, List<String>> machines = new ConcurrentHashMap<>();

  /** At most one write for each peer waits, however often it speaks. */
  private final Set<Address> unsaved = ConcurrentHashMap.newKeySet();

  public Peers(
      Transport bus,
      Database database,
      Scheduler scheduler,
      Supplier<Set<Address>> connectedToAnyMachine) {
    this.bus = bus;
    this.database = database;
    this.scheduler = scheduler;
    this.connectedToAnyMachine = connectedToAnyMachine;
  }

  public CompletableFuture<?> dialRemembered() {
    return database
        .read(PeerTable::all)
        .thenAccept(
            rows ->
                rows.forEach(
                    row ->
                        bus.keepConnected(
                            addressOf(row), addressesOf(row.node(), row.machines()))));
  }

  public CompletableFuture<?> connect(PeerAddress peer) {
    return bus.connect(peer)
        .thenCompose(
            connected -> {
              List<String> known = machines.getOrDefault(peer.node(), List.of());
              bus.learnMachines(peer.node(), addressesOf(peer.node(), known), false);
              return database.write(handle -> PeerTable.save(handle, rowOf(peer, known)));
            });
  }

  /** In order of address. */
  public List<PeerStatus> all() {
    SortedMap<Address, PeerStatus> all = new TreeMap<>();
    bus.peers().forEach(peer -> all.put(peer.node(), peer));
    for (Address node : connectedToAnyMachine.get()) {
      all.compute(
          node,
          (same, here) -> new PeerStatus(node, true, here == null ? null : here.address(), null));
    }
    return List.copyOf(all.values());
  }

  void onMachines(Address peer, Machines said) {
    // The last machine to stop names none, and they will all be back.
    if (said.endpoints().isEmpty()) {
      return;
    }
    boolean news = !said.endpoints().equals(machines.put(peer, said.endpoints()));
    bus.learnMachines(peer, addressesOf(peer, said.endpoints()), said.leaving())
        .filter(dialled -> news && unsaved.add(peer))
        .ifPresent(
            dialled ->
                scheduler
                    .background()
                    .watch(
                        "storing a peer's machines",
                        database
                            .write(
                                handle -> {
                                  unsaved.remove(peer);
                                  return PeerTable.saveMachines(
                                      handle, peer, machines.getOrDefault(peer, said.endpoints()));
                                })
                            .whenComplete(
                                (saved, error) -> {
                                  if (error != null) {
                                    unsaved.remove(peer);
                                  }
                                })));
  }

  void forget(Address peer) {
    machines.remove(peer);
  }

  private static PeerTable.Row rowOf(PeerAddress peer, List<String> machines) {
    String place = peer.web() == null ? peer.host() : peer.web().toString();
    return new PeerTable.Row(peer.node(), place, peer.port(), machines);
  }

  private static PeerAddress addressOf(PeerTable.Row row) {
    return row.host().contains("://")
        ? new PeerAddress(row.node(), WebEndpoint.parse(row.host()))
        : new PeerAddress(row.node(), row.host(), row.port());
  }

  private static List<PeerAddress> addressesOf(Address peer, List<String> endpoints) {
    return endpoints.stream()
        .flatMap(
            endpoint -> {
              try {
                return Stream.of(PeerAddress.parse(peer + "@" + endpoint));
              } catch (IllegalArgumentException undiallable) {
                return Stream.empty();
              }
            })
        .toList();
  }
}
