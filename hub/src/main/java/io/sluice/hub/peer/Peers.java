package io.sluice.hub.peer;

import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.PeerTable;
import io.sluice.wire.tcp.PeerAddress;
import io.sluice.wire.tcp.PeerStatus;
import io.sluice.wire.tcp.TcpBus;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The peers that the node dials. It remembers them, and dials again after a restart. */
public final class Peers {
  private final TcpBus bus;
  private final Database database;

  public Peers(TcpBus bus, Database database) {
    this.bus = bus;
    this.database = database;
  }

  public CompletableFuture<?> dialRemembered() {
    return database
        .read(PeerTable::all)
        .thenAccept(
            rows ->
                rows.forEach(
                    row -> bus.keepConnected(new PeerAddress(row.node(), row.host(), row.port()))));
  }

  public CompletableFuture<?> connect(PeerAddress peer) {
    PeerTable.Row row = new PeerTable.Row(peer.node(), peer.host(), peer.port());
    return bus.connect(peer)
        .thenCompose(connected -> database.write(handle -> PeerTable.save(handle, row)));
  }

  public List<PeerStatus> all() {
    return bus.peers();
  }
}
