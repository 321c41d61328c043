package io.sluice.hub.peer;

import io.sluice.hub.tower.GuardedChannels;
import io.sluice.hub.tower.Watchtower;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.message.CapacityMessage;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.message.Machines;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Subscriber;
import java.util.Optional;

/** Takes envelopes from the bus to where they belong. */
public final class EnvelopeRouter implements Subscriber {
  private final Optional<Subscriber> channels;
  private final Openings openings;
  private final Quotes quotes;
  private final Gossip gossip;
  private final Peers peers;
  private final GuardedChannels guards;
  private final Watchtower tower;
  private final Messenger messenger;
  private final GaslessQuestions gasless;
  private final CapacityQuestions capacity;

  /** In a cluster each machine serves the channels itself, and none of that traffic comes here. */
  public EnvelopeRouter(
      Optional<Subscriber> channels,
      Openings openings,
      Quotes quotes,
      Gossip gossip,
      Peers peers,
      GuardedChannels guards,
      Watchtower tower,
      Messenger messenger,
      GaslessQuestions gasless,
      CapacityQuestions capacity) {
    this.channels = channels;
    this.openings = openings;
    this.quotes = quotes;
    this.gossip = gossip;
    this.peers = peers;
    this.guards = guards;
    this.tower = tower;
    this.messenger = messenger;
    this.gasless = gasless;
    this.capacity = capacity;
  }

  @Override
  public void onConnected(Address peer) {
    gossip.onConnected(peer);
    guards.onConnected(peer);
    messenger.keys().onConnected(peer);
    gasless.onConnected(peer);
    channels.ifPresent(traffic -> traffic.onConnected(peer));
  }

  @Override
  public void onEnvelope(Envelope envelope) {
    Address sender = envelope.sender();
    if (envelope.message() instanceof ChannelMessage) {
      channels.ifPresent(traffic -> traffic.onEnvelope(envelope));
    } else if (envelope.message() instanceof Relayed relayed) {
      messenger.onMessage(sender, relayed);
    } else if (envelope.message() instanceof Machines machines) {
      peers.onMachines(sender, machines);
      gossip.askAgain(sender);
    } else if (envelope.message() instanceof OpeningMessage message) {
      openings.onMessage(sender, message);
    } else if (envelope.message() instanceof TowerMessage.GuardAnswer answer) {
      guards.onAnswer(sender, answer);
    } else if (envelope.message() instanceof TowerMessage.Guard guard) {
      tower.onGuard(sender, guard);
    } else if (envelope.message() instanceof TowerMessage.Release release) {
      tower.onRelease(sender, release.channel());
    } else if (envelope.message() instanceof AdvertMessage message) {
      gossip.onMessage(sender, message);
    } else if (envelope.message() instanceof QuoteMessage message) {
      quotes.onMessage(sender, message);
    } else if (envelope.message() instanceof GaslessMessage message) {
      gasless.onMessage(sender, message);
    } else if (envelope.message() instanceof CapacityMessage message) {
      capacity.onMessage(sender, message);
    } else {
      throw MissingCase.of(PeerMessage.class, envelope.message());
    }
  }

  @Override
  public void onDisconnected(Address peer) {
    openings.forget(peer);
    quotes.forget(peer);
    gossip.forget(peer);
    peers.forget(peer);
    messenger.forget(peer);
    gasless.forget(peer);
    capacity.forget(peer);
  }
}
