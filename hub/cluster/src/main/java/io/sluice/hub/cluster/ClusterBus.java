package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.bytes;

import io.sluice.hub.channel.ChannelTraffic;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The connections of all machines as one bus. A channel's envelopes go to its shard from wherever
 * they arrive, and all others go to the subscriber, which the lead alone has.
 */
public final class ClusterBus implements Bus {
  private final Address self;
  private final Transport local;
  private final ClusterLinks links;
  private final WireEndpoints endpoints;

  /** The machines that have a connection to each peer, the newest last. */
  private final Map<Address, List<String>> holders = new ConcurrentHashMap<>();

  private volatile @Nullable ChannelTraffic channels;
  private volatile @Nullable Subscriber lead;

  public ClusterBus(Address self, Transport local, ClusterLinks links) {
    this.self = self;
    this.local = local;
    this.links = links;
    this.endpoints = new WireEndpoints(self, local, links);
    links.on(
        Sent.Fact.KindCase.PRESENCE,
        (machine, fact) ->
            note(
                machine, address(fact.getPresence().getPeer()), fact.getPresence().getConnected()));
    links.messenger.take(
        Sent.Packet.KindCase.FOR_PEER,
        packet -> local.publish(ValueCodec.envelope(packet.getForPeer())));
    links.messenger.take(
        Sent.Packet.KindCase.FROM_PEER,
        packet ->
            Optional.ofNullable(lead)
                .ifPresent(own -> own.onEnvelope(ValueCodec.envelope(packet.getFromPeer()))));
    links.members.listen(machine -> holders.keySet().forEach(peer -> note(machine, peer, false)));
  }

  /** Starts to take this machine's connections. */
  public void start(ChannelTraffic traffic) {
    channels = traffic;
    local.subscribe(self, new Arrivals(traffic));
  }

  public WireEndpoints endpoints() {
    return endpoints;
  }

  /** To any machine. */
  public Set<Address> connected() {
    return Set.copyOf(holders.keySet());
  }

  @Override
  public void publish(Envelope envelope) {
    String machine = newestOf(holders.get(envelope.recipient()));
    if (links.members.self().equals(machine)) {
      local.publish(envelope);
    } else if (machine != null) {
      links.messenger.tell(
          machine, MachineMessenger.packet().setForPeer(ValueCodec.write(envelope)));
    }
  }

  @Override
  public synchronized void subscribe(Address node, Subscriber subscriber) {
    lead = subscriber;
    for (Address peer : holders.keySet()) {
      subscriber.onConnected(peer);
      // That has the peer ask again for the adverts that the last lead was sending it.
      publish(new Envelope(self, peer, endpoints.list(false)));
    }
  }

  @Override
  public boolean isConnected(Address peer) {
    return holders.containsKey(peer);
  }

  /** The subscriber hears no more. The connections stay, for the channels. */
  @Override
  public void close() {
    lead = null;
  }

  private synchronized void note(String machine, Address peer, boolean connected) {
    List<String> before = holders.getOrDefault(peer, List.of());
    List<String> after = new ArrayList<>(before);
    after.remove(machine);
    if (connected && links.members.all().contains(machine)) {
      after.add(machine);
    }
    if (after.isEmpty()) {
      if (holders.remove(peer) != null) {
        Optional.ofNullable(lead).ifPresent(own -> own.onDisconnected(peer));
      }
      return;
    }
    holders.put(peer, after);
    if (connected || machine.equals(newestOf(before))) {
      Optional.ofNullable(lead).ifPresent(own -> own.onConnected(peer));
      // A channel can answer only once its own machine knows the way, so each wakes its own.
      boolean here = links.members.self().equals(newestOf(after));
      Optional.ofNullable(channels).ifPresent(traffic -> traffic.onConnected(peer, !here));
    }
  }

  private static @Nullable String newestOf(@Nullable List<String> machines) {
    return machines == null || machines.isEmpty() ? null : machines.get(machines.size() - 1);
  }

  private static Sent.Fact presence(Address peer, boolean connected) {
    return Sent.Fact.newBuilder()
        .setPresence(Sent.Fact.Presence.newBuilder().setPeer(bytes(peer)).setConnected(connected))
        .build();
  }

  private final class Arrivals implements Subscriber {
    private final ChannelTraffic traffic;

    Arrivals(ChannelTraffic traffic) {
      this.traffic = traffic;
    }

    @Override
    public void onConnected(Address peer) {
      links.facts.hold(peer, () -> presence(peer, true));
      endpoints.sendEndpoints(peer);
      note(links.members.self(), peer, true);
    }

    @Override
    public void onEnvelope(Envelope envelope) {
      Subscriber own = lead;
      if (envelope.message() instanceof ChannelMessage) {
        traffic.onEnvelope(envelope);
      } else if (own != null) {
        own.onEnvelope(envelope);
      } else {
        links.tellLead(MachineMessenger.packet().setFromPeer(ValueCodec.write(envelope)));
      }
    }

    /** A peer that was sent to another machine must not seem away before word of it arrives. */
    @Override
    public void onDisconnected(Address peer) {
      if (!endpoints.isLeaving()) {
        links.facts.pass(peer, presence(peer, false));
        note(links.members.self(), peer, false);
      }
    }
  }
}
