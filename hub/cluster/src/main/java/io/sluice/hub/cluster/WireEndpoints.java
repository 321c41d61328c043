package io.sluice.hub.cluster;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.tcp.Endpoint;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Where the machines take peers. Each keeps its own peers told, so that they can move alone. */
public final class WireEndpoints {
  private static final Duration MOVING_TIME = Duration.ofSeconds(3);

  private final Address self;
  private final Transport local;
  private final ClusterLinks links;
  private final Map<String, String> byMachine = new ConcurrentHashMap<>();
  private volatile boolean leaving;
  private volatile Runnable dialForLead = () -> {};

  WireEndpoints(Address self, Transport local, ClusterLinks links) {
    this.self = self;
    this.local = local;
    this.links = links;
    links.on(
        Sent.Fact.KindCase.WIRE_ENDPOINT,
        (machine, fact) -> {
          note(machine, fact.getWireEndpoint());
          if (fact.getWireEndpoint().isEmpty() && links.members.leadsAfter(machine)) {
            dialForLead.run();
          }
        });
    links.members.listen(machine -> note(machine, ""));
  }

  /**
   * The task runs when the lead is about to leave and this machine is next, so that no link breaks.
   */
  public void open(Endpoint endpoint, Runnable dialForLead) {
    this.dialForLead = dialForLead;
    announce(endpoint.toString());
  }

  /** Sends this machine's peers to the others, and gives them a moment to go. Blocks. */
  public void leave() {
    leaving = true;
    local.stopDialling();
    announce("");
    links
        .scheduler
        .until(
            () -> byMachine.isEmpty() || local.peers().stream().noneMatch(PeerStatus::connected),
            MOVING_TIME)
        .join();
  }

  boolean isLeaving() {
    return leaving;
  }

  void sendEndpoints(Address peer) {
    local.publish(new Envelope(self, peer, list(leaving)));
  }

  Machines list(boolean moveNow) {
    return new Machines(
        byMachine.values().stream().sorted().limit(Machines.MAX_ENDPOINTS).toList(), moveNow);
  }

  private void announce(String endpoint) {
    links.facts.hold(
        WireEndpoints.class, () -> Sent.Fact.newBuilder().setWireEndpoint(endpoint).build());
    note(links.members.self(), endpoint);
  }

  private void note(String machine, String endpoint) {
    String old = endpoint.isEmpty() ? byMachine.remove(machine) : byMachine.put(machine, endpoint);
    if (!endpoint.equals(Objects.requireNonNullElse(old, ""))) {
      local.peers().forEach(peer -> sendEndpoints(peer.node()));
    }
  }
}
