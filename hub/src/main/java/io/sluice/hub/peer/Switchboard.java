package io.sluice.hub.peer;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.tower.Guards;
import io.sluice.hub.tower.Watchtower;
import io.sluice.protocol.message.AdvertMessage;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.QuoteMessage;
import io.sluice.protocol.message.TowerMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Subscriber;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes envelopes from the bus to where they belong. */
public final class Switchboard implements Subscriber {
  private static final Logger LOG = LoggerFactory.getLogger(Switchboard.class);

  private final Channels channels;
  private final Openings openings;
  private final Quotes quotes;
  private final Gossip gossip;
  private final Guards guards;
  private final Watchtower tower;

  public Switchboard(
      Channels channels,
      Openings openings,
      Quotes quotes,
      Gossip gossip,
      Guards guards,
      Watchtower tower) {
    this.channels = channels;
    this.openings = openings;
    this.quotes = quotes;
    this.gossip = gossip;
    this.guards = guards;
    this.tower = tower;
  }

  @Override
  public void onConnected(Address peer) {
    gossip.forget(peer);
    guards.onConnected(peer);
    for (ChannelDirectory.Entry entry : channels.directory().with(peer)) {
      if (!entry.row().closed()) {
        channels.tell(entry.row().id(), Input.Signal.CONNECTED);
      }
    }
  }

  @Override
  public void onEnvelope(Envelope envelope) {
    Address sender = envelope.sender();
    if (envelope.message() instanceof ChannelMessage message) {
      // Only the counterparty speaks in a channel, and nobody can make us load one that we do not
      // have.
      if (channels
          .directory()
          .find(message.channel())
          .filter(entry -> entry.row().counterparty().equals(sender))
          .isPresent()) {
        channels.tell(message.channel(), new Input.FromPeer(message));
      } else {
        LOG.debug(
            "{} spoke of channel {}, which it does not have with us", sender, message.channel());
      }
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
    } else {
      quotes.onMessage(sender, (QuoteMessage) envelope.message());
    }
  }

  @Override
  public void onDisconnected(Address peer) {
    openings.forget(peer);
    quotes.forget(peer);
    gossip.forget(peer);
  }
}
